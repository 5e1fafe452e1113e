import { chmodSync, existsSync, unlinkSync } from "node:fs";
import { expect, test } from "vitest";
import { library, page } from "../support/catalog.ts";
import { savedForms } from "../support/saved_forms.ts";
import { tempFolder } from "../support/temp.ts";

function shelf(more = {}) {
  const books = library({
    "a #1.html": page("Alpha"),
    "b.htm": page("Beta"),
    "sub/c.html": page("Gamma"),
    "sub/.meta/.keep": "",
    ...more,
  });
  books.metadata(["-n", "a #1.html", "b.htm", "sub"]);
  const titles = (name = "_BIBLIOGRAPHY.html") =>
    [...books.read(name).matchAll(/class="title"[^>]*>([^<]*)/g)].map(([, title]) => title);
  return { ...books, titles };
}

test.each([[["-h"], 4], [["-V"], 5], [[], 4], [["-n"], 4], [["missing"], 1]])(
  "bibliography %j exits with %d",
  (args, code) => {
    expect(library().bibliography(args).code).toBe(code);
  },
);

test("the page lists a folder's current records, links to what is there, and changes no sidecar", () => {
  const books = shelf({ "elsewhere/copy.html": page("Alpha") });
  books.metadata(["-s", "Title=Changed elsewhere", "elsewhere/copy.html"]);
  unlinkSync(books.path("b.htm"));
  const before = books.read("a #1.html.meta");
  expect(books.bibliography(["-n", "."]).code).toBe(0);
  expect(books.titles()).toEqual(["Changed elsewhere", "Beta"]);
  expect(books.read("_BIBLIOGRAPHY.html").match(/href="[^"]*"/g)).toEqual(['href="a%20%231.html"']);
  expect(books.read("a #1.html.meta")).toBe(before);
  books.bibliography(["-n", "-r", "."]);
  expect(books.titles()).toEqual(["Changed elsewhere", "Beta", "Gamma"]);
});

test("a configuration chooses the files, the look and the place", () => {
  const config = "title=Bücher & <Co>\nSUBTITLE=Ours\nABSTRACT=All of them\nSTYLE=plain\nOUTFILE=sub/list.html\n" +
    "METAFILES=**/*.meta\nEXCLUDES=*.HTM; draft*\nFILTER=bibref\n";
  const books = shelf({ "handout.cfg": savedForms(config)["Windows-1252"], "plain.css": "h1 { color: teal }" });
  expect(books.bibliography(["-n", "handout.cfg"]).code).toBe(0);
  expect(books.titles("sub/list.html")).toEqual(["Alpha", "Gamma"]);
  expect(books.read("sub/list.html")).toMatch(
    /teal[^]*<h1>Bücher &amp; &lt;Co&gt;<[^]*Ours[^]*All of them[^]*href="..\/a%20%231.html"/,
  );
  expect(books.read("sub/list.html")).not.toContain("<details>");
});

test.each([
  ["OUTFILE=b.htm.meta", "OUTFILE must end in .html"],
  ["OUTFILE=b.htm", "b.htm is not a bibliography"],
  ["STYLE=missing", "STYLE names missing.css"],
  ["FILTER=all", "bibliography.cfg:1: FILTER must be one of bib, bibref"],
])("%s is refused", (setting, message) => {
  const books = shelf({ "bibliography.cfg": setting });
  expect(books.bibliography(["-n", "."])).toMatchObject({ code: 1, stderr: expect.stringContaining(message) });
  expect([existsSync(books.path("_BIBLIOGRAPHY.html")), books.read("b.htm")]).toEqual([false, page("Beta")]);
});

test("a sidecar that cannot be read is named, and the others are listed", () => {
  const books = shelf({ "bad.pdf.meta": "[GENERAL]\nwhat", "loose.pdf.meta": "[GENERAL]\nTitle: Written by hand" });
  expect(books.bibliography(["-n", "."])).toMatchObject({
    code: 1,
    stderr: expect.stringContaining("bad.pdf.meta:2: expected"),
  });
  expect(books.titles()).toEqual(["Written by hand", "Alpha", "Beta"]);
});

test.each([[".", true], ["", false]])("a page is written for the dialog's answer %j: %s", (answer, isWritten) => {
  const books = shelf();
  const PATH = tempFolder({ zenity: `#!/bin/sh\necho ${answer}` });
  chmodSync(`${PATH}/zenity`, 0o755);
  expect(books.bibliography([], { env: { PATH, DISPLAY: "unused" } }).code).toBe(0);
  expect(existsSync(books.path("_BIBLIOGRAPHY.html"))).toBe(isWritten);
});
