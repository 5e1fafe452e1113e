import { Buffer } from "node:buffer";
import {
  chmodSync,
  existsSync,
  linkSync,
  readdirSync,
  readFileSync,
  renameSync,
  symlinkSync,
  unlinkSync,
  writeFileSync,
} from "node:fs";
import fc from "fast-check";
import { join } from "@std/path";
import { describe, expect, test } from "vitest";
import { parseRequest } from "../../core/catalog/actions/batch.ts";
import { UserError } from "../../core/cli/errors.ts";
import { library, page, sha256 } from "../support/catalog.ts";
import { makeOffice, makePdf, makePng } from "../support/documents.ts";
import { underDeno, underNode } from "../support/program.ts";
import { savedForms } from "../support/saved_forms.ts";
import { writeFiles } from "../support/temp.ts";
import { waitFor } from "../support/wait.ts";

const PAGE = page("Extracted", "Ann Smith");
const lines = ({ stdout }) => stdout.split("\n").slice(0, -1);

/** An editor that runs these lines of sh, in which `set_field NAME VALUE` changes the open file. */
function editor(books, script, name = "editor") {
  const helper = 'file=$1\nset_field() { sed "s/^$1  *:.*/$1: $2/" "$file" > "$file.new" && mv "$file.new" "$file"; }';
  writeFiles(books.root, { [name]: `${helper}\n${script}\n` });
  return { env: { EDITOR: `sh ${join(books.root, name)}` } };
}

test.each([
  [["-h"], 4],
  [["-V"], 5],
  [["--help"], 0],
  [[], 4],
  [["-n"], 4],
  [["-u", "tag", "a.html"], 4],
  [["-e", "--find"], 4],
  [["--metadata", "a=b"], 4],
  [["-t", "x", "."], 4],
  [["--find", "--largerthan", "big"], 4],
  [["-s", "Checksum=1", "a.html"], 1],
])("metadata %j exits with %d, and stores nothing", (args, code) => {
  const books = library({ "a.html": PAGE });
  expect(books.metadata(args).code).toBe(code);
  expect(existsSync(books.database)).toBe(false);
});

test("a batch goes on past damaged and missing files, whatever their names", () => {
  const names = ["a & b 100%.pdf", "a & b 100%.docx", "-Zürich 東京\n.html"];
  const books = library({ [names[0]]: "%PDF-1.4 cut", [names[1]]: "PK", [names[2]]: PAGE });
  const { code, stderr } = books.metadata(["-n", "--", "missing.pdf", ...names]);
  expect(code).toBe(1);
  expect(stderr).toMatch(
    /ERROR: .*missing\.pdf: no such file.*\n.*WARNING: a & b 100%\.pdf: cannot read this PDF.*\n.*WARNING: /,
  );
  expect(readdirSync(books.folder).sort()).toEqual(names.flatMap((name) => [name, `${name}.meta`]).sort());
  expect(books.metadata(["--find", "--print0", "--include", "*.html"]).stdout).toBe(`${names[2]}\0`);
});

test("-c and -g print without storing", () => {
  const books = library({ "a.html": PAGE });
  expect(books.metadata(["-c", "a.html"]).stdout).toMatch(
    /^\[GENERAL\]\n[^]*\nTitle {27}: Extracted\n[^]*\[RAWMETADATA\]/,
  );
  expect(lines(books.metadata(["-g", "checksum", "a.html"]))).toEqual([sha256(PAGE)]);
  expect([readdirSync(books.folder), existsSync(books.database)]).toEqual([["a.html"], false]);
});

test("metadata.cfg is read as people save it, and a wrong value is named", () => {
  const books = library({ "a.html": PAGE });
  const forms = savedForms('# ours\n databasedir = "Bücher" \n\nWriteMetaFile=false\n');
  for (const form of ["UTF-16LE", "Windows-1252"]) {
    writeFiles(books.home, { "etc/metadata.cfg": forms[form] });
    expect(books.metadata(["-t", form, "a.html"])).toMatchObject({ code: 0, stderr: "" });
    expect(readFileSync(join(books.home, "Bücher", "1", sha256(PAGE), "meta"), "utf8")).toContain(form);
  }
  expect(readdirSync(books.folder)).toEqual(["a.html"]);
  writeFiles(books.home, { "etc/metadata.cfg": "HIDEMETAFILE=perhaps" });
  expect(books.metadata(["-n", "a.html"]).stderr).toContain("metadata.cfg:1: HIDEMETAFILE must be True or False");
});

describe("the editor", () => {
  test("gets the current record when a sidecar is opened, and its changes are stored", () => {
    const books = library({ "a.html": PAGE, "b.html": PAGE });
    books.metadata(["-n", "a.html"]);
    books.metadata(["-s", "State=final", "b.html"]);
    expect(books.metadata(["a.html.meta"], editor(books, 'grep ^State "$file"; set_field Title Typed')))
      .toEqual({ code: 0, stdout: `${"State".padEnd(32)}: final\n`, stderr: "" });
    expect(books.read("a.html.meta")).toMatch(/^Title +: Typed$/m);
    expect(readdirSync(join(books.database, "drafts"))).toEqual([]);
  });

  test("may be open twice: both edits survive, and a true conflict is shown", async () => {
    const books = library({ "a.html": PAGE });
    const script = "touch ../open; until [ -e ../go ]; do sleep 0.05; done; set_field Date 1999; set_field State slow";
    const slow = books.startMetadata(["a.html"], editor(books, script, "slow"));
    await waitFor(() => existsSync(join(books.root, "open")));
    const quick = books.metadata(["a.html"], editor(books, "set_field Version 2; set_field State quick"));
    writeFiles(books.root, { go: "" });
    expect((await slow.finished).stderr).toContain(
      "conflict in State: 'quick' stays, and 'slow' is kept under [CONFLICTS]",
    );
    expect(quick.code).toBe(0);
    expect(JSON.parse(books.metadata(["--json", "a.html"]).stdout))
      .toMatchObject({ fields: { date: ["1999"], version: ["2"], state: ["quick"] }, conflicts: { state: ["slow"] } });
    expect(lines(books.metadata(["--find", "--metadata", "conflict=*"]))).toEqual(["a.html"]);
  });

  test.each([['echo "loose words" >> "$file"', /meta:\d+: expected/], ["exit 3", /exited with 3/]])(
    "that ends with %s loses nothing",
    (ending, cause) => {
      const books = library({ "a.html": PAGE });
      const { code, stderr } = books.metadata(["a.html"], editor(books, `set_field Title Typed; ${ending}`));
      expect([code, stderr]).toEqual([1, expect.stringMatching(cause)]);
      expect(readFileSync(/your edit is in (.*)/.exec(stderr)[1], "utf8")).toContain("Typed");
      expect(books.read("a.html.meta")).not.toContain("Typed");
    },
  );
});

describe("scripting", () => {
  test("sets, adds, defaults and removes as git-annex does", () => {
    const books = library({ "a.html": PAGE });
    const fieldsAfter = (...args) => JSON.parse(books.metadata([...args, "--json", "a.html"]).stdout).fields;
    expect(
      fieldsAfter(
        "-s",
        "AUTHOR+=Bo",
        "-s",
        "title?=No",
        "-s",
        "Part Number?=a=b",
        "-t",
        "x",
        "-t",
        "y",
        "-s",
        "shelf=3",
      ),
    )
      .toMatchObject({
        author: ["Ann Smith", "Bo"],
        title: ["Extracted"],
        part_number: ["a=b"],
        tag: ["x", "y"],
        shelf: ["3"],
      });
    const fields = fieldsAfter("-s", "author-=Ann Smith", "--unset", "x", "-r", "Shelf", "-s", "title=New");
    expect([fields.author, fields.tag, fields.shelf, fields.title]).toEqual([["Bo"], ["y"], undefined, ["New"]]);
    expect(Object.keys(fieldsAfter("--remove-all", "-t", "z"))).toEqual(["ref", "file", "tag"]);
  });

  test("loses no change of processes that run at once", async () => {
    const books = library({ "a.html": PAGE });
    const tags = [..."abcdef"];
    await Promise.all(tags.map((tag) => books.startMetadata(["-t", tag, "a.html"]).finished));
    expect(lines(books.metadata(["-g", "tag", "a.html"])).sort()).toEqual(tags);
  });

  test("--batch answers each line before it reads the next", async () => {
    const books = library({ "a.html": PAGE });
    const { child, output, finished } = books.startMetadata(["--json", "--batch"]);
    async function ask(line) {
      const count = lines(output).length;
      child.stdin.write(`${line}\n`);
      await waitFor(() => lines(output).length > count);
      return JSON.parse(lines(output)[count] || "null");
    }
    const { key, fields } = await ask('{"file":"a.html","fields":{"tag":["x"],"author":[]}}');
    expect([fields.tag, fields.author]).toEqual([["x"], undefined]);
    expect(await ask('{"file":"missing"}')).toBe(null);
    expect(await ask("{oops")).toMatchObject({ success: false });
    await ask(JSON.stringify({ key, fields: { state: ["by key"] } }));
    expect((await ask('{"file":"a.html"}')).fields.state).toEqual(["by key"]);
    child.stdin.end();
    expect(await finished).toMatchObject({ code: 1, stderr: expect.stringContaining("line 3: expected JSON") });
  });

  test("any line of a batch is a request or a mistake", () => {
    const request = fc.dictionary(fc.constantFrom("file", "key", "fields"), fc.jsonValue());
    fc.assert(
      fc.property(fc.oneof(fc.string(), fc.json(), request.map((each) => JSON.stringify(each))), (line) => {
        try {
          const { file, checksum } = parseRequest(line);
          return typeof (file ?? checksum) === "string";
        } catch (error) {
          return error instanceof UserError;
        }
      }),
      { seed: 2, numRuns: 1000 },
    );
  });
});

describe("queries", () => {
  function shelf() {
    const books = library({
      "a.html": page("Zürich by night", "Ann Smith"),
      "deep/b.pdf": makePdf({ info: { Author: "(Bo Ek)", Producer: "(Quill)" }, picture: Buffer.alloc(5000) }),
      "deep/c.png": makePng(),
      ".git/ignored.html": PAGE,
    });
    books.metadata(["-n", "."]);
    return { ...books, find: (...args) => lines(books.metadata(["--find", ...args])) };
  }

  test("--find takes the matching options", () => {
    const { find } = shelf();
    expect(find()).toEqual(["a.html", "deep/b.pdf", "deep/c.png"]);
    expect(find("deep", "--not", "--mimetype", "image/*")).toEqual(["deep/b.pdf"]);
    expect(find("-(", "--metadata", "Author=ann*", "--or", "--largerthan", "4kb", "-)", "--include", "deep/*")).toEqual(
      ["deep/b.pdf"],
    );
    expect(JSON.parse(find("--json", "--metadata", "pages>0")[0])).toMatchObject({
      file: "deep/b.pdf",
      fields: { author: ["Bo Ek"] },
    });
  });

  test("the index follows changes, and is built again when it is damaged or gone", () => {
    const books = shelf();
    const index = join(books.database, "index-fields.sqlite3");
    expect(books.find("--metadata", "tag=x")).toEqual([]);
    books.metadata(["--force", "-t", "x", "deep"]);
    unlinkSync(books.path("deep/c.png"));
    renameSync(books.path("deep/b.pdf"), books.path("moved.pdf"));
    books.metadata(["-n", "moved.pdf"]);
    const harms = [() => {}, () => writeFileSync(index, readFileSync(index).fill(7, 4096)), () => unlinkSync(index)];
    for (const harm of harms) {
      harm();
      expect(books.find("--metadata", "tag=x")).toEqual(["moved.pdf"]);
    }
  });

  test("--search wants all words, in any field and without accents", () => {
    const books = shelf();
    const found = (...words) =>
      lines(books.metadata(["--json", "--search", ...words])).map((line) => JSON.parse(line).file);
    expect([found("ZURICH", "smith"), found("zurich quill"), found("quill")]).toEqual([["a.html"], [], ["deep/b.pdf"]]);
  });

  test("--duplicates lists true copies only", () => {
    const books = library({ "a": PAGE, "b": PAGE, "changed": PAGE, "other": page("Other") });
    symlinkSync("a", books.path("soft"));
    linkSync(books.path("b"), books.path("hard"));
    books.metadata(["-n", "."]);
    books.write("changed", PAGE.toUpperCase());
    expect(lines(books.metadata(["--duplicates"]))).toEqual([`${sha256(PAGE)} (${PAGE.length} bytes)`, "  a", "  b"]);
  });
});

test("-e exits with 6 when outputs are locked, keeps those and writes the others", () => {
  const books = library({ "a.html": PAGE });
  expect(lines(books.metadata(["-e"]))).toEqual(
    ["csv", "tab", "sqlite3", "bib", "xml", "json", "ris"].map((suffix) =>
      join(books.database, `metadata-1.${suffix}`)
    ),
  );
  books.metadata(["-n", "a.html"]);
  writeFiles(books.database, { ".~lock.metadata-1.csv#": "" });
  chmodSync(join(books.database, "metadata-1.xml"), 0o444);
  expect(books.metadata(["-n", "-e"])).toMatchObject({
    code: 6,
    stderr: expect.stringContaining("metadata-1.csv is locked"),
  });
  expect(["csv", "xml", "bib", "ris"].map((suffix) => books.exported(suffix).includes("Extracted"))).toEqual([
    false,
    false,
    true,
    true,
  ]);
});

test.each([["Deno", underDeno], ["Node", underNode]])(
  "the bundles read, export, query and list under %s",
  (_, runBundle) => {
    const books = library({
      "a.pdf": makePdf({ info: { Title: "(One)" }, pages: [["doi:10.1000/x"]] }),
      "b.docx": makeOffice("word", "<dc:title>Two</dc:title>"),
      "c.png": makePng({ Title: "Three" }),
    });
    const metadata = (...args) => runBundle("metadata", args, books.options());
    expect(metadata("-n", "-g", "title", ".")).toEqual({ code: 0, stdout: "One\nTwo\nThree\n", stderr: "" });
    expect(metadata("--find", "--metadata", "doi=10.*").stdout).toBe("a.pdf\n");
    expect([metadata("-n", "-e").code, runBundle("bibliography", ["-n", "."], books.options()).code]).toEqual([0, 0]);
    expect(books.exported("bib") + books.read("_BIBLIOGRAPHY.html")).toMatch(/\{Three\}[^]*>Three</);
  },
);
