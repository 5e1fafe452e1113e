import fc from "fast-check";
import { expect, test } from "vitest";
import { changeTo } from "../../../core/catalog/actions/changes.ts";
import { exportAll } from "../../../core/catalog/export/export.ts";
import { fieldsOfEntry, linkedPaths } from "../../../core/catalog/import/bib_fields.ts";
import { parseBib } from "../../../core/catalog/import/bib_parser.ts";
import { importLibrary } from "../../../core/catalog/import/import.ts";
import { namedFields } from "../../../core/catalog/record/named_fields.ts";
import { valuesOf } from "../../../core/catalog/record/record.ts";
import { library, page } from "../../support/catalog.ts";
import { savedForms } from "../../support/saved_forms.ts";

const LIBRARY = `% Encoding: UTF-8, by me@example.org
@String{ jr = "Journal of " }
% @article{off, file = {a.html}}
@ARTICLE(Mueller:2020,
  Author = {M{\\"u}ller, Jörg and García Márquez, Gabriel José and van Dam, Jr., Al and {Barnes and Noble} and others},
  title = "The {DNA} of {"}R\\&D{"}:
           a study",
  journal = jr # {Things}, % a remark
  year = 2020, month = mar, pages = {10--20},
  doi = {10.1000/a\\_b},
  file = {Full text:a.html:HTML;:gone.pdf:PDF},
)
@book{unlinked, title = {No file}}
@Comment{jabref-meta: fileDirectory:files;}
`;

const importInto = (books) => books.withCatalog((catalog) => importLibrary(catalog, books.path("library.bib")));

test.each(Object.entries({ "UTF-8": LIBRARY, ...savedForms(LIBRARY) }))(
  "a library saved as %s fills its files' records",
  async (_, bytes) => {
    const books = library({ "library.bib": bytes, "files/a.html": page("Extracted") });
    expect(await importInto(books)).toEqual({ entries: 2, files: [books.path("files/a.html")], skipped: ["unlinked"] });
    expect(Object.fromEntries(namedFields(await books.visit("files/a.html")))).toEqual({
      ref: ["[Mueller:2020]"],
      type: ["Article"],
      title: ['The DNA of "R&D": a study'],
      author: ["Jörg Müller", "{García Márquez}, Gabriel José", "Al van Dam Jr.", "{Barnes and Noble}"],
      source: ["Journal of Things"],
      date: ["2020-03"],
      page_range: ["10-20"],
      doi: ["10.1000/a_b"],
      file: ["a.html"],
    });
    expect(books.messages.said).toEqual([
      expect.stringMatching(/library\.bib:4: Mueller:2020: the file gone\.pdf is not there/),
    ]);
  },
);

test("an import replaces neither what was typed nor a key that was exported", async () => {
  const books = library({
    "library.bib": "@misc{new, title = {Theirs}, file = {a.html}}",
    "a.html": page("Extracted"),
  });
  const before = await books.visit("a.html", changeTo([["Title", ["Typed"]]]));
  await books.withCatalog(exportAll);
  await importInto(books);
  const record = await books.visit("a.html");
  expect(["Title", "Ref"].map((name) => [...valuesOf(record, name), ...valuesOf(record, name, "CONFLICTS")]))
    .toEqual([["Typed", "Theirs"], [...valuesOf(before, "Ref"), "[new]"]]);
});

test("what was imported and exported comes back the same", async () => {
  const books = library({ "library.bib": LIBRARY, "files/a.html": page("Extracted") });
  await importInto(books);
  await books.withCatalog(exportAll);
  const [entry] = parseBib(books.exported("bib"), "out.bib").entries;
  expect(fieldsOfEntry(entry)).toEqual(fieldsOfEntry(parseBib(LIBRARY, "in.bib").entries[0]));
  expect(linkedPaths(entry.fields.get("file"))).toEqual([books.path("files/a.html")]);
});

test.each(Object.entries({
  ":a b.pdf:PDF": ["a b.pdf"],
  "x:one.pdf:PDF;y:sub/two\\;2.pdf:application/pdf": ["one.pdf", "sub/two;2.pdf"],
  ":C\\:\\\\Papers\\\\a.pdf:PDF": ["C:\\Papers\\a.pdf"],
  ":C:/Papers/a.pdf:PDF": ["C:/Papers/a.pdf"],
  "C:\\Papers\\_a.pdf": ["C:\\Papers\\_a.pdf"],
  "/home/me/a.pdf;b.pdf": ["/home/me/a.pdf", "b.pdf"],
  ":http\\://example.org/a.pdf:URL": [],
}))("the file field %s links to %j", (field, paths) => {
  expect(linkedPaths(field)).toEqual(paths);
});

test("a broken entry is named by its line, and the others are read", () => {
  const { entries, problems } = parseBib(
    "@a{one,\n title = {open {brace},\n@a{two, x = 1}\n@a{three,\n x 1}\n@a{four}",
    "l.bib",
  );
  expect(entries.map(({ key }) => key)).toEqual(["two", "four"]);
  expect(problems).toEqual(["l.bib:2: the '}' that ends this value is missing", "l.bib:5: expected '=' after 'x'"]);
});

test("strings that double each other stop at the limit", () => {
  const doubling = Array.from({ length: 60 }, (_, at) => `@string{s${at + 1} = s${at} # s${at}}`).join("\n");
  expect(parseBib(doubling, "l.bib").problems[0]).toContain("a million characters");
});

test("any text gives entries or located problems", () => {
  const parts = ["@a{k,", "@string{", "@comment{", "author = {", "file = ", ...'{}()",#=%\\:; \n', " and ", "x"];
  fc.assert(
    fc.property(fc.array(fc.constantFrom(...parts), { maxLength: 60, size: "max" }), (pieces) => {
      const { entries, problems } = parseBib(pieces.join(""), "l.bib");
      for (const problem of problems) expect(problem).toMatch(/^l\.bib:\d+: /);
      for (const entry of entries) expect(valuesOf(fieldsOfEntry(entry), "Type")).toEqual(["A"]);
      expect(linkedPaths(pieces.join(""))).not.toContain("");
    }),
    { seed: 9, numRuns: 2000 },
  );
});
