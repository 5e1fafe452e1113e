// Whole-process wall time, as medians of runs that take turns with the peer's, with everything in the page cache.
// The 1,000 PDFs are generated: 1 to 24 pages of text, an Info dictionary, XMP in every second one, and 20 to 200 kB
// of picture. Each first pass starts without a repository and without sidecars. The 50,000 records are made by
// `metadata -n` from small web pages that have a title, authors, a date, keywords and a description; the query has
// three conditions, and runs on the index that the first query left.
import { randomBytes } from "node:crypto";
import { appendFileSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "@std/path";
import { remove } from "../../core/store/files.ts";
import { DIST } from "../../tools/paths.ts";
import { makePdf, xmpPacket } from "../support/documents.ts";

const METADATA = [join(DIST, "opsbox"), "metadata"];
const WORDS = "storage network backup kernel cluster audit policy review failure capacity latency migration".split(" ");
const NAMES = [
  "Ada Byron",
  "Grace Hopper",
  "Alan Turing",
  "Edsger Dijkstra",
  "Barbara Liskov",
  "Ken Thompson",
  "Radia Perlman",
];

const phrase = (seed, length) =>
  Array.from({ length }, (_, at) => WORDS[(seed * (at + 3) + at * at) % WORDS.length]).join(" ");

function check(what, found, wanted) {
  if (found !== wanted) throw new Error(`expected ${wanted} ${what}, but found ${found}`);
}

function newHome(bench, name, config = "") {
  const home = join(bench.folder, name);
  mkdirSync(join(home, "etc"), { recursive: true });
  writeFileSync(join(home, "etc", "metadata.cfg"), config);
  return home;
}

function pdfNumber(number) {
  const title = `Report ${number} on ${phrase(number, 4)}`;
  const author = NAMES[number % NAMES.length];
  return makePdf({
    info: {
      Title: `(${title})`,
      Author: `(${author})`,
      Producer: "(bench)",
      CreationDate: `(D:${1990 + number % 30}0415)`,
    },
    xmp: number % 2 === 0 &&
      xmpPacket(`<dc:title><rdf:Alt><rdf:li xml:lang="x-default">${title}</rdf:li></rdf:Alt></dc:title>
<dc:creator><rdf:Seq><rdf:li>${author}</rdf:li></rdf:Seq></dc:creator><prism:doi>10.1000/r.${number}</prism:doi>`),
    pages: Array.from(
      { length: 1 + number % 24 },
      (_, page) => Array.from({ length: 50 }, (_, line) => phrase(page + line, 12)),
    ),
    picture: randomBytes(20_000 * (1 + number % 10)),
  });
}

function pdfs(bench) {
  const folder = join(bench.folder, "pdfs");
  mkdirSync(folder);
  const files = Array.from({ length: 1000 }, (_, number) => `${number}.pdf`);
  files.forEach((name, number) => writeFileSync(join(folder, name), pdfNumber(number)));
  const home = newHome(bench, "pdf-home", "FASTPDFRESOLUTION=True\n");
  const ours = { words: [...METADATA, "-n", ...files], cwd: folder, env: { OPSBOX_HOME: home } };
  const before = () => [join(home, "var"), ...files.map((name) => join(folder, `${name}.meta`))].forEach(remove);
  const [peer, first, second] = bench.time(
    [{ words: ["exiftool", ...files], cwd: folder }, { ...ours, before }, ours],
    3,
  );
  const titled = files.filter((name) => /^Title +: Report/m.test(readFileSync(join(folder, `${name}.meta`), "utf8")));
  check("sidecars with a title", titled.length, 1000);
  bench.compare("`metadata -n` on 1,000 PDFs", first, "`exiftool`", peer, { atMost: 1 });
  bench.compare("the same again, unchanged", second, "the first pass", first, { fasterBy: 10 });
}

function hashing(bench) {
  const block = randomBytes(1_000_000);
  const [small, large] = [100, 1000].map((megabytes) => {
    const path = join(bench.folder, `${megabytes}.bin`);
    for (let count = 0; count < megabytes; count++) appendFileSync(path, block);
    return path;
  });
  const home = newHome(bench, "hash-home", "WRITEMETAFILE=False\n");
  const ours = (path) => ({
    words: [...METADATA, "-n", "-g", "Checksum", path],
    env: { OPSBOX_HOME: home },
    before: () => remove(join(home, "var")),
  });
  const openssl = ["openssl", "dgst", "-sha256", "-r", large];
  bench.time([openssl], 1);
  const digest = bench.lastOutput().slice(0, 64);
  const [peer, seconds] = bench.time([openssl, ours(large)], 5);
  check("as the checksum", bench.lastOutput().trim(), digest);
  bench.compare("`metadata -n` on a file of 1 GB", seconds, "`openssl dgst -sha256`", peer, { atMost: 1.2 });
  const [few, many] = [small, large].map((path) => bench.peakMegabytes(ours(path)));
  bench.report(
    "its memory",
    `${many.toFixed(0)} MB, against ${few.toFixed(0)} MB for 100 MB`,
    "flat",
    many <= few * 1.2,
  );
  [small, large].forEach(remove);
}

function queries(bench) {
  const folder = join(bench.folder, "pages");
  let expected = 0;
  for (let number = 0; number < 50_000; number++) {
    const shelf = join(folder, `shelf${Math.floor(number / 500)}`);
    if (number % 500 === 0) mkdirSync(shelf, { recursive: true });
    const [author, year, keywords] = [NAMES[number % NAMES.length], 1990 + number % 30, phrase(number, 3)];
    if (author === "Grace Hopper" && year >= 2015 && !keywords.includes("audit")) expected++;
    const tags = Object.entries({ author, date: `${year}-04-15`, keywords, description: phrase(number, 25) })
      .map(([name, content]) => `<meta name="${name}" content="${content}">`);
    writeFileSync(
      join(shelf, `${number}.html`),
      `<!DOCTYPE html><title>Note ${number} on ${phrase(number, 4)}</title>${tags.join("")}`,
    );
  }
  const home = newHome(bench, "find-home", "WRITEMETAFILE=False\n");
  const env = { OPSBOX_HOME: home };
  const conditions = [
    "--metadata",
    "author=*hopper",
    "--metadata",
    "date>=2015",
    "--not",
    "--metadata",
    "keywords=*audit*",
  ];
  const find = { words: [...METADATA, "--find", ...conditions], env };
  bench.time([{ words: [...METADATA, "-n", folder], env }, find], 1);
  check("records", readdirSync(join(home, "var", "db", "metadata", "1")).length, 50_000);
  const [floor, seconds] = bench.time([bench.emptyExecutable(), find], 21);
  check("files", bench.lastOutput().split("\n").length - 1, expected);
  bench.compare("`metadata --find` over 50,000 records", seconds, "an empty executable", floor, { atMost: 30 });
}

export default function (bench) {
  pdfs(bench);
  hashing(bench);
  queries(bench);
}
