import { readFileSync } from "node:fs";
import { parse as parseCsv } from "@std/csv";
import { join } from "@std/path";
import { expect, test } from "vitest";
import { changeTo } from "../../../core/catalog/actions/changes.ts";
import { referenceFor } from "../../../core/catalog/cite/reference.ts";
import { formatBibtex } from "../../../core/catalog/export/bibtex.ts";
import { formatCsl } from "../../../core/catalog/export/csl.ts";
import { exportAll } from "../../../core/catalog/export/export.ts";
import { formatRis } from "../../../core/catalog/export/ris.ts";
import { formatWordSources } from "../../../core/catalog/export/word.ts";
import { TemplateFiles } from "../../../core/catalog/record/template.ts";
import { newDatabase, selectRows } from "../../../core/store/database.ts";
import { general, library, page } from "../../support/catalog.ts";
import { tempFolder } from "../../support/temp.ts";

const set = (fields) => changeTo(Object.entries(fields).map(([name, value]) => [name, [value]]));
const bibtex = (lines, templates) =>
  formatBibtex([referenceFor(general(...lines))], new TemplateFiles(tempFolder(templates)));
const BOOK = [
  "Ref: [K 1]",
  "Type: book",
  "Title: DNA & You",
  "Subtitle: 100% true",
  "Author: Ludwig van Beethoven",
  "Author: John Smith III; Alexandre",
  "Date: 04.2022",
  "City: New York",
  "DOI: https://doi.org/10.1000/a_b",
  "Source: https://example.org/a_b%20c#d",
];

test("a BibTeX entry escapes text, leaves addresses as they are, and drops empty fields", () => {
  expect(bibtex(BOOK)).toBe(`% Encoding: UTF-8

@book{K1,
  author       = {van Beethoven, Ludwig and Smith, III, John and Alexandre},
  title        = {{DNA} \\& You: 100\\% true},
  address      = {New York},
  year         = {2022},
  month        = apr,
  doi          = {10.1000/a_b},
  url          = {https://example.org/a_b%20c#d},
}
`);
  expect(bibtex(["Ref: a", "Type: Napkin"])).toContain("@misc{a,");
  expect(bibtex(["Ref: a", "Type: Report", "Publisher: CERN"])).toContain("@techreport{a,\n  institution  = {CERN},");
});

test("the template for a type goes before the default, and reads any field", () => {
  const templates = {
    "etc/metadata.Book.bib":
      '@BOOK{@_REF@,\r\n title = "@TITLE@@_SUBTITLE@",\r\n note = {@NOTES:SHELF@, @_MONTH@/@_YEAR@},\r\n isbn = {@ISBN@}\r\n}',
    "etc/metadata.default.bib": "@online{@_REF@, title = {@TITLE@}, url = {@SOURCE@}}",
  };
  expect(bibtex([...BOOK, "[NOTES]", "Shelf: #3"], templates))
    .toContain('@BOOK{K1,\n title = "{DNA} \\& You: 100\\% true",\n note = {\\#3, 4/2022},\n}');
  expect(bibtex(["Ref: b", "Type: Napkin", "Title: a_b", "Source: a_b"], templates)).toContain(
    "@online{b, title = {a\\_b}, url = {a_b}}",
  );
  expect(bibtex(["Ref: c", "Type: Article"], templates)).toContain("@article{c,");
  expect(() => bibtex(BOOK, { "etc/metadata.book.bib": "@book{@_REF@," })).toThrow("metadata.book.bib: a brace");
  expect(() => bibtex(BOOK, { "etc/metadata.book.bib": "# later\n" })).toThrow(
    "book.bib: this template holds no entry",
  );
});

test("Word gets people in parts, an organisation as a whole, the DOI and the city", () => {
  const xml = formatWordSources(
    [BOOK, ["Author: Max Planck Institute"]].map((lines) => referenceFor(general(...lines))),
  );
  for (
    const part of [
      "<b:Person><b:Last>van Beethoven</b:Last><b:First>Ludwig</b:First></b:Person>",
      "<b:Last>Smith III</b:Last><b:First>John</b:First></b:Person><b:Person><b:Last>Alexandre</b:Last></b:Person>",
      "<b:Author><b:Author><b:Corporate>Max Planck Institute</b:Corporate></b:Author></b:Author>",
      "<b:Title>DNA &amp; You: 100% true</b:Title>",
      "<b:City>New York</b:City>",
      "<b:DOI>10.1000/a_b</b:DOI>",
    ]
  ) expect(xml).toContain(part);
});

test("CSL-JSON and RIS carry the same reference", () => {
  const references = [referenceFor(general(...BOOK, "Abstract: one", "  ER  - two"))];
  expect(JSON.parse(formatCsl(references))).toMatchObject([{
    id: "K1",
    type: "book",
    author: [{ "family": "Beethoven", "dropping-particle": "van" }, { suffix: "III" }, { family: "Alexandre" }],
    issued: { "date-parts": [[2022, 4]] },
  }]);
  expect(formatRis(references)).toMatch(
    /^TY {2}- BOOK\r\nID {2}- K1\r\nAU {2}- van Beethoven, Ludwig\r\n[^]*AB {2}- one ER - two\r\nER {2}- \r\n$/,
  );
});

test("the tables have every field, and no cell of a spreadsheet is a formula", async () => {
  const books = library({ "a.html": page("Zürich") });
  await books.visit(
    "a.html",
    set({ "State": "=1+1", "Version": '"=2"', "Abstract": 'a;"b"\nc', "NOTES:@x": "-cmd,=1" }),
  );
  await books.withCatalog(exportAll);
  expect(books.exported("csv")).toMatch(/^\ufeffRef;Type;.*\r\n/);
  const asObject = ([header, row]) => Object.fromEntries(header.map((name, at) => [name, row[at]]));
  expect(asObject(parseCsv(books.exported("csv"), { separator: ";" })))
    .toMatchObject({ "Title": "Zürich", "State": "'=1+1", "Abstract": 'a;"b"\nc', "NOTES:@x": "'-cmd,'=1" });
  expect(asObject(books.exported("tab").split("\n").map((line) => line.split("\t"))))
    .toMatchObject({ State: "'=1+1", Version: `'"=2"`, Abstract: 'a;"b" c' });
  const database = await newDatabase(readFileSync(join(books.database, "metadata-1.sqlite3")));
  expect(
    selectRows(
      database,
      "SELECT State, value FROM metadata JOIN fields USING (checksum) WHERE section = 'RAWMETADATA'",
    ),
  )
    .toEqual([{ State: "=1+1", value: "Zürich" }]);
});

test("exported keys never change", async () => {
  const books = library();
  async function keysByTitle() {
    await books.withCatalog(exportAll);
    return Object.fromEntries(JSON.parse(books.exported("json")).map(({ title, id }) => [title, id]));
  }
  let known = {};
  for (
    const [title, Ref] of [["a", "[Doe]"], ["b", "[doe]"], ["c", "[Doe]"], ["d", ""], ["e", undefined], [
      "f",
      undefined,
    ]]
  ) {
    books.write(`${title}.html`, page(title, "John Doe"));
    await books.visit(`${title}.html`, set(Ref === undefined ? {} : { Ref }));
    const keys = await keysByTitle();
    expect(keys).toMatchObject(known);
    known = keys;
  }
  expect(known.a).toBe("Doe");
  expect(new Set(Object.values(known).map((key) => key.toLowerCase())).size).toBe(6);
  for (const title of ["a", "b", "d", "e"]) {
    books.write(`${title}.html`, page(title, "Someone Else"));
    await books.visit(`${title}.html`, set({ Date: "2001" }));
  }
  expect(await keysByTitle()).toEqual(known);
  expect(JSON.parse(books.exported("json"))).toHaveLength(6);
});
