import { Buffer } from "node:buffer";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "@std/path";
import { expect, test } from "vitest";
import { library, page } from "../../support/catalog.ts";
import { makePng } from "../../support/documents.ts";
import { hasPeers } from "../../support/peers.ts";
import { OPSBOX, outputOf, run } from "../../support/program.ts";

const TITLE = 'DNA & 5% of $x_1 #2 {a} \\b ~^ <i> "q" @c';
const AUTHORS = [
  "Ludwig van Beethoven",
  "John Smith III",
  "Alexandre",
  "Émile Zola",
  "Institute of Physics and Chemistry",
];
const TYPES = [
  "Article",
  "Book",
  "Booklet",
  "InBook",
  "InCollection",
  "InProceedings",
  "Proceedings",
  "Manual",
  "PhdThesis",
  "Report",
  "Unpublished",
  "Online",
  "Napkin",
];

/** A library with a record of each type, and one with lone braces, exported. */
function exported() {
  const books = library(Object.fromEntries([...TYPES, "lone"].map((name) => [`${name} {1;.html`, page(name)])));
  const common = {
    title: [TITLE],
    author: AUTHORS,
    date: ["04.2022"],
    doi: ["10.1000/a_b"],
    city: ["New York"],
    publisher: ["P"],
    source: ["S"],
  };
  const requests = [
    ...TYPES.map((type) => ({ file: `${type} {1;.html`, fields: { ...common, type: [type], ref: [`[${type}]`] } })),
    { file: "lone {1;.html", fields: { ref: ["lone"], title: ["a } b { c"], author: ["}"], url: ["http://x/{a\\"] } },
  ];
  books.metadata(["--batch"], { input: requests.map((request) => JSON.stringify(request)).join("\n") });
  expect(books.metadata(["-n", "-e"]).code).toBe(0);
  return { ...books, output: (suffix) => join(books.database, `metadata-1.${suffix}`) };
}

test.runIf(hasPeers("bibtex"))("bibtex takes every entry, and splits the names as they were meant", () => {
  const { database } = exported();
  writeFileSync(join(database, "paper.aux"), "\\citation{*}\n\\bibstyle{abbrv}\n\\bibdata{metadata-1}\n");
  const { code, stdout } = run(["bibtex", "paper"], { cwd: database });
  expect([code, stdout]).toEqual([0, expect.not.stringMatching(/error|isn't style-file defined/)]);
  const list = readFileSync(join(database, "paper.bbl"), "utf8").replace(/[\s~]+/g, " ");
  expect(list.match(/\\bibitem/g)).toHaveLength(TYPES.length + 1);
  expect(list).toContain(
    "L. van Beethoven, J. Smith, III, Alexandre, {\\'E}. Zola, and {Institute of Physics and Chemistry}",
  );
  expect(list).toContain("{DNA} \\& 5\\% of \\$x\\_1 \\#2");
});

test.runIf(hasPeers("pandoc"))("pandoc reads the same from the .bib and from CSL-JSON, and cites from both", () => {
  const { output } = exported();
  for (const [suffix, format] of [["bib", "bibtex"], ["json", "csljson"]]) {
    const items = JSON.parse(outputOf(["pandoc", "-f", format, "-t", "csljson", output(suffix)]));
    expect(items).toHaveLength(TYPES.length + 1);
    expect(items.find(({ id }) => id === "Book")).toMatchObject({ DOI: "10.1000/a_b", "publisher-place": "New York" });
    const cited = outputOf(["pandoc", "--citeproc", "--bibliography", output(suffix), "-t", "plain", "--wrap=none"], {
      input: "[@Book; @lone]",
    });
    expect(cited.toLowerCase()).toContain("dna & 5% of $x_1 #2 {a} \\b ~^");
    expect(cited.toLowerCase()).toContain("a } b { c");
  }
});

test.runIf(hasPeers("xmllint", "sqlite3"))(
  "xmllint reads the Word sources, and sqlite3 the database and the index",
  () => {
    const books = exported();
    const xpath = (path) => outputOf(["xmllint", "--xpath", path, books.output("xml")]).trimEnd();
    expect(xpath("namespace-uri(/*)")).toBe("http://schemas.openxmlformats.org/officeDocument/2006/bibliography");
    expect(xpath("string(/*/*[1]/*[local-name()='Title'])")).toBe(TITLE);
    expect(outputOf(["sqlite3", books.output("sqlite3"), "SELECT Title FROM metadata WHERE Type = 'Book'"])).toBe(
      `${TITLE}\n`,
    );
    books.metadata(["--find"]);
    expect(
      outputOf([
        "sqlite3",
        join(books.database, "index-fields.sqlite3"),
        "PRAGMA integrity_check; PRAGMA user_version",
      ]),
    ).toBe("ok\n1\n");
  },
);

test.runIf(hasPeers("flock"))("an output that another program has locked gives exit code 6", () => {
  const books = exported();
  expect(run(["flock", books.output("tab"), OPSBOX, "metadata", "-n", "-e"], books.options()))
    .toMatchObject({ code: 6, stderr: expect.stringContaining("metadata-1.tab is locked") });
});

test.runIf(hasPeers("exiftool")).each([
  ["XMP", "-XMP:Title", "-XMP:Creator", "-XMP:DateCreated"],
  ["Exif", "-XPTitle", "-Artist", "-DateTimeOriginal"],
  ["PNG text", "-PNG:Title", "-PNG:Author", "-PNG:CreationTime"],
  ["IPTC", "-IPTC:ObjectName", "-IPTC:By-line", "-IPTC:DateCreated"],
])("%s that exiftool wrote into images is read", (kind, title, author, date) => {
  const jpeg = Buffer.from("ffd8ffc0000b080001000101011100ffda0008010100003f0000ffd9", "hex");
  const images = { ...kind !== "PNG text" && { "a.jpg": jpeg }, ...kind !== "IPTC" && { "b.png": makePng() } };
  const books = library(images);
  const tags = [`${title}=Brücke 東京`, `${author}=Jürg Ek`, `${date}=2019:03:01 10:00:00`];
  outputOf(["exiftool", "-charset", "iptc=utf8", "-overwrite_original", ...tags, books.folder]);
  for (const name of Object.keys(images)) {
    expect(books.metadata(["-g", "title", "-g", "author", "-g", "date", name])).toMatchObject({
      stdout: "Brücke 東京\nJürg Ek\n2019-03-01\n",
      stderr: "",
    });
  }
});
