import {
  copyFileSync,
  cpSync,
  existsSync,
  mkdirSync,
  readFileSync,
  renameSync,
  statSync,
  unlinkSync,
  utimesSync,
  writeFileSync,
} from "node:fs";
import { join } from "@std/path";
import { describe, expect, test } from "vitest";
import { changeTo } from "../../../core/catalog/actions/changes.ts";
import { locationsOf, own } from "../../../core/catalog/record/identification.ts";
import { valueOf, valuesOf } from "../../../core/catalog/record/record.ts";
import { isSettled, signatureOf } from "../../../core/catalog/store/record_file.ts";
import { library, page, sha256 } from "../../support/catalog.ts";
import { ROOT } from "../../support/program.ts";
import { waitFor } from "../../support/wait.ts";

const PAGE = page("Extracted", "Ann Smith");
const set = (fields) => changeTo(Object.entries(fields).map(([name, value]) => [name, [value].flat()]));
const shown = (record, ...names) => names.map((name) => valuesOf(record, name).join("; "));

test("a record lies under the checksum and beside the document, which stays as it was", async () => {
  const books = library({ "a.html": PAGE });
  const before = signatureOf(books.path("a.html"));
  await books.visit("a.html", set({ Date: "2020" }));
  const stored = readFileSync(join(books.database, "1", sha256(PAGE), "meta"), "utf8");
  expect(stored).toContain(`Title                           : Extracted\n`);
  expect(books.read("a.html.meta")).toBe(stored.replace(`${books.folder}/`, ""));
  expect(signatureOf(books.path("a.html"))).toBe(before);
});

test("a file that is moved and renamed finds its record", async () => {
  const books = library({ "a.html": PAGE, "far/.meta/.keep": "" });
  await books.visit("a.html", set({ Title: "Typed" }));
  renameSync(books.path("a.html"), books.path("far/b.html"));
  const record = await books.visit("far/b.html");
  expect(shown(record, "Title", "File")).toEqual(["Typed", "b.html"]);
  expect(locationsOf(record)).toEqual([books.path("far/b.html")]);
  expect(books.read("far/.meta/b.html.meta")).toContain("Typed");
  expect(existsSync(books.path("far/b.html.meta"))).toBe(false);
});

test.each(["True", "False"])("an edited file keeps what was typed, with WRITEMETAFILE=%s", async (setting) => {
  const books = library({ "a.html": PAGE }, { "etc/metadata.cfg": `WRITEMETAFILE=${setting}` });
  const old = await books.visit("a.html", set({ Title: "Typed", Tag: "read" }));
  books.write("a.html", page("Extracted anew", "Bob Jones"));
  const record = await books.visit("a.html");
  expect(shown(record, "Title", "Author", "Tag", "Ref")).toEqual(["Typed", "Bob Jones", "read", valueOf(old, "Ref")]);
  expect(own(record, "Previous Checksum")).toBe(sha256(PAGE));
  expect(existsSync(books.path("a.html.meta"))).toBe(setting === "True");
  books.write("again.html", PAGE);
  expect(shown(await books.visit("again.html"), "Title", "Author")).toEqual(["Typed", "Ann Smith"]);
});

test("a known document that replaces another keeps its own record, and the other keeps a late edit", async () => {
  const books = library({ "a.html": PAGE, "b.html": page("Other") });
  await books.visit("a.html");
  await books.visit("b.html");
  books.type("a.html.meta", "State", "final");
  copyFileSync(books.path("b.html"), books.path("a.html"));
  expect(shown(await books.visit("a.html"), "Title", "State")).toEqual(["Other", ""]);
  expect(await books.withCatalog(({ repository }) => valueOf(repository.read(sha256(PAGE)), "State"))).toBe("final");
});

test("a second look is spared only while document, record and sidecar are unchanged", async () => {
  const books = library({ "a.html": PAGE });
  const isCurrent = () => books.withCatalog((catalog) => catalog.isCurrent(books.path("a.html")));
  const { mtime } = statSync(books.path("a.html"));
  const disturbances = [
    () => books.type("a.html.meta", "State", "draft"),
    () => unlinkSync(books.path("a.html.meta")),
    () => mkdirSync(books.path(".meta")),
    () => books.withCatalog((catalog) => catalog.changeRecord(sha256(PAGE), set({ State: "final" }))),
    () => {
      books.write("a.html", PAGE.replace("Ann", "Eve"));
      utimesSync(books.path("a.html"), mtime, mtime);
    },
  ];
  await waitFor(() => isSettled(signatureOf(books.path("a.html"))));
  for (const disturb of disturbances) {
    await books.visit("a.html");
    expect(await isCurrent()).toBe(true);
    await disturb();
    expect(await isCurrent()).toBe(false);
  }
});

describe("a sidecar", () => {
  test("that is out of date shows the current record, and undoes nothing", async () => {
    const books = library({ "a.html": PAGE, "copy.html": PAGE });
    await books.visit("a.html", set({ State: "draft" }));
    await books.visit("copy.html", set({ State: "final", Author: [] }));
    expect(shown(await books.visit("a.html.meta"), "State", "Author")).toEqual(["final", ""]);
    expect(books.read("a.html.meta")).toMatch(/^State +: final$/m);
    expect(books.read("copy.html.meta")).toMatch(/^File +: copy\.html$/m);
  });

  test("that was edited by hand is merged with what changed meanwhile", async () => {
    const books = library({ "a.html": PAGE, "copy.html": PAGE });
    await books.visit("a.html");
    books.type("a.html.meta", "Title", "By hand");
    books.type("a.html.meta", "State", "draft");
    await books.visit("copy.html", set({ Date: "1999", State: "final" }));
    const record = await books.visit("a.html");
    expect(shown(record, "Title", "Date", "State")).toEqual(["By hand", "1999", "final"]);
    expect(valuesOf(record, "State", "CONFLICTS")).toEqual(["draft"]);
    expect(books.messages.said).toEqual([
      expect.stringContaining("conflict in State: 'final' stays, and 'draft' is kept"),
    ]);
    books.write("a.html.meta", books.read("a.html.meta").replace(/^State +: draft\n/m, ""));
    await books.visit("a.html");
    expect(books.read("a.html.meta")).not.toContain("CONFLICTS");
  });

  test("can be edited back to what it said before", async () => {
    const books = library({ "a.html": PAGE });
    await books.visit("a.html");
    for (const title of ["One", "Extracted", "One"]) {
      books.type("a.html.meta", "Title", title);
      expect(valueOf(await books.visit("a.html"), "Title")).toBe(title);
    }
  });

  test("goes back and forth between colleagues without a conflict", async () => {
    const [mine, theirs] = [library({ "a.html": PAGE }), library({ "their name.html": PAGE })];
    const send = () => copyFileSync(mine.path("a.html.meta"), theirs.path("their name.html.meta"));
    const receive = () => copyFileSync(theirs.path("their name.html.meta"), mine.path("a.html.meta"));
    await theirs.visit("their name.html", set({ State: "theirs" }));
    for (const round of ["1", "2", "3"]) {
      await mine.visit("a.html", set({ Title: `Mine ${round}` }));
      send();
      await theirs.visit("their name.html", set({ Version: round }));
      receive();
      expect(shown(await mine.visit("a.html"), "Title", "Version", "State", "File")).toEqual([
        `Mine ${round}`,
        round,
        "theirs",
        "a.html",
      ]);
    }
    expect([...mine.messages.said, ...theirs.messages.said]).toEqual([]);
  });

  test("from another program replaces what was extracted, but not what was typed", async () => {
    const books = library({ "a.html": PAGE });
    await books.visit("a.html", set({ State: "typed" }));
    const text =
      `[GENERAL]\r\nRef : [Sm1]\r\nTitle : Zürich\r\nAuthor :\r\nState : other\r\n[IDENTIFICATION]\r\nChecksum : ${
        sha256(PAGE).toUpperCase()
      }\r\n`;
    writeFileSync(books.path("a.html.meta"), text, "latin1");
    const record = await books.visit("a.html");
    expect(shown(record, "Ref", "Title", "Author", "State")).toEqual(["[Sm1]", "Zürich", "Ann Smith", "typed"]);
    expect(valuesOf(record, "State", "CONFLICTS")).toEqual(["other"]);
  });

  test("without its document is matched by checksum", async () => {
    const theirs = library({ "old.html": PAGE });
    await theirs.visit("old.html", set({ Title: "Theirs" }));
    const orphan = { "old.html.meta": theirs.read("old.html.meta") };
    expect(valueOf(await library(orphan).visit("old.html.meta"), "Title")).toBe("Theirs");
    const books = library({ ...orphan, "new.html": PAGE, "old.docx": "other content" });
    expect(shown(await books.visit("new.html"), "Title", "File")).toEqual(["Theirs", "new.html"]);
    expect(valueOf(await books.visit("old.docx"), "Title")).toBe("");
  });

  test.each(["fileFormatVersion: 2\nguid: 1f\n", "[GENERAL]\nTitle : typed\nand more\n"])(
    "that cannot be read is left alone: %j",
    async (text) => {
      const books = library({ "a.html": PAGE, "a.html.meta": text });
      expect(valueOf(await books.visit("a.html"), "Title")).toBe("Extracted");
      expect(books.read("a.html.meta")).toBe(text);
      expect(books.messages.said).toEqual([expect.stringMatching(/a\.html\.meta:\d: expected .* left as it is/)]);
    },
  );
});

test("the template for a suffix goes before the default, and etc before lib", async () => {
  const books = library({ "a.HTML": PAGE, "b.txt": "text" }, {
    "etc/metadata.html.meta":
      "[GENERAL]\nType : Online\nTitle : Page @TITLE@ by @AUTHOR@\nMail : a@b.org, c@d.org\nX : @NOTHING@\n[TAGS]\n@_ALL@\n",
    "etc/metadata.default.meta": "[GENERAL]\nType : Manual\nName : @_FILE@\n",
    "lib/metadata.default.meta": "[GENERAL]\nType : Book\n",
  });
  const record = await books.visit("a.HTML");
  expect(shown(record, "Type", "Title", "Mail", "X")).toEqual([
    "Online",
    "Page Extracted by Ann Smith",
    "a@b.org, c@d.org",
    "",
  ]);
  expect([valueOf(record, "author", "TAGS"), own(record, "Checksum")]).toEqual(["Ann Smith", sha256(PAGE)]);
  expect(shown(await books.visit("b.txt"), "Type", "Name")).toEqual(["Manual", "b.txt"]);
});

test("a repository of format 1 opens, and its old sidecar merges against its earlier revision", async () => {
  const books = library();
  const fixture = join(ROOT, "test", "fixtures", "catalog", "format-1");
  cpSync(join(fixture, "metadata"), books.database, { recursive: true });
  cpSync(join(fixture, "documents"), books.folder, { recursive: true });
  books.type("note.html.meta", "Title", "Edited in a later release");
  const record = await books.visit("note.html");
  expect(shown(record, "Title", "State", "Tag")).toEqual(["Edited in a later release", "final", "kept"]);
  expect(books.messages.said).toEqual([]);
});

test("a repository in a newer format is refused", async () => {
  const books = library({ "a.html": PAGE }, { "var/db/metadata/2/x": "" });
  await expect(books.visit("a.html")).rejects.toThrow("upgrade opsbox");
  expect(existsSync(join(books.database, "1"))).toBe(false);
});
