import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { locationsOf, withLocations } from "../../../core/catalog/record/identification.ts";
import { mergeRecords, showingConflicts } from "../../../core/catalog/record/merge.ts";
import { fieldNamed, namedFields, withNamedField } from "../../../core/catalog/record/named_fields.ts";
import { cleanValue, valueOf, valuesOf, withValues } from "../../../core/catalog/record/record.ts";
import { isUnedited, lineageOf, stamped } from "../../../core/catalog/record/revision.ts";
import { formatRecord, parseRecord } from "../../../core/catalog/record/syntax.ts";
import { UserError } from "../../../core/cli/errors.ts";
import { decodeText } from "../../../core/text/decode.ts";
import { general } from "../../support/catalog.ts";
import { savedForms } from "../../support/saved_forms.ts";

const SEEDED = { seed: 7, numRuns: 1000 };
const pieces = (...parts) =>
  fc.array(fc.oneof(fc.constantFrom(...parts), fc.string({ unit: "binary", maxLength: 2 }))).map((all) => all.join(""));
const awkwardText = pieces(
  "\n",
  "\n\n",
  " ",
  "\t",
  "\r",
  "#",
  ":",
  "[",
  "]",
  "[GENERAL]",
  "Title   :",
  "a",
  '"',
  "\\",
  "\0",
  "\ufeff",
);

describe("a .meta file", () => {
  const text = `# From the archive

[GENERAL]
Title                           : Zürich: a guide
Author                          : One
Author                          : Two
# Ask the library
Part Number                     :
Abstract                        : First line
                                  second line

                                  Second paragraph

[MY NOTES]
Shelf                           : B 12
# That is all
`;

  test("is written as it was read", () => {
    const record = parseRecord(text, "a.meta");
    expect(valuesOf(record, "AUTHOR")).toEqual(["One", "Two"]);
    expect(valueOf(record, "abstract")).toBe("First line\nsecond line\n\nSecond paragraph");
    expect(formatRecord(record)).toBe(text);
  });

  test.each(Object.entries(savedForms(text)))("reads the same saved as %s", (_, bytes) => {
    expect(formatRecord(parseRecord(decodeText(bytes), "a.meta"))).toBe(text);
  });

  test("may have any letter case, stray blanks and shifted lines", () => {
    const record = parseRecord("\n [general] \nTITLE:a  \n\n  Author      : b\n  more\n  [NOTES]\nx :y", "a.meta");
    expect([...namedFields(record)]).toEqual([["title", ["a"]], ["author", ["b\nmore"]], ["x", ["y"]]]);
  });

  test("names the line of a mistake", () => {
    expect(() => parseRecord("[GENERAL]\nTitle : a\nloose words", "a.meta")).toThrow(
      /^a\.meta:3: expected 'Name : value'/,
    );
    expect(() => parseRecord("guid: 12", "a.meta")).toThrow(/^a\.meta:1: expected a section/);
  });

  test("parses or gives a located error, and what parses survives being written", () => {
    fc.assert(
      fc.property(awkwardText, (source) => {
        let record;
        try {
          record = parseRecord(`[A]\n${source}`, "a.meta");
        } catch (error) {
          expect(error).toBeInstanceOf(UserError);
          return void expect(error.message).toMatch(/^a\.meta:\d+: /);
        }
        expect(parseRecord(formatRecord(record), "a.meta")).toEqual(record);
      }),
      SEEDED,
    );
  });

  test("keeps any value in its field, and any path as it is", () => {
    fc.assert(
      fc.property(awkwardText, (value) => {
        const record = withLocations(withValues(general("Title:", "Date: 1"), "Title", [value]), [`/${value}`]);
        const reread = parseRecord(formatRecord(record), "a.meta");
        expect(reread).toEqual(record);
        expect([valueOf(reread, "Title"), ...locationsOf(reread)]).toEqual([cleanValue(value), `/${value}`]);
      }),
      SEEDED,
    );
  });
});

describe("merging", () => {
  const base = general("Title: T", "Author: A", "Date: 2020", "Tag: old", "Tag: kept");
  const merged = (ours, theirs) => mergeRecords(base, general(...ours), general(...theirs));

  test("keeps the changes of both sides", () => {
    const { record, conflicts } = merged(
      ["Title: Ours", "Author: A", "Author: B", "Date: 2020", "Tag: kept", "Tag: x"],
      ["Title: T", "Author: A", "Author: C", "Tag: old", "Tag: kept", "Tag: y", "[NOTES]", "# why", "Shelf: 3"],
    );
    expect(conflicts).toEqual([]);
    expect(record).toEqual(
      general(
        "Title: Ours",
        "Author: A",
        "Author: B",
        "Author: C",
        "Tag: kept",
        "Tag: x",
        "Tag: y",
        "[NOTES]",
        "# why",
        "Shelf: 3",
      ),
    );
  });

  test("shows both values of a true conflict until the field is set", () => {
    const record = showingConflicts(merged(["Title: Ours", "Date: 2021"], ["Title: Theirs"]));
    expect(formatRecord(record)).toMatch(
      /^\[CONFLICTS\]\n#.*\nTitle +: Theirs\nDate +: \(removed\)\n\n\[GENERAL\]\nTitle +: Ours\n/,
    );
    const settled = withNamedField(withNamedField(record, "title", ["Both"]), "date", ["2021"]);
    expect(settled).toEqual(general("Title: Both", "Date: 2021"));
  });

  test("never loses a value that one side typed", () => {
    const anyRecord = fc.array(fc.tuple(fc.constantFrom("Title", "Author", "Tag"), fc.constantFrom("a", "b", "c", "")))
      .map((lines) => general(...lines.map((line) => line.join(": "))));
    fc.assert(
      fc.property(anyRecord, anyRecord, anyRecord, (before, ours, theirs) => {
        const record = showingConflicts(mergeRecords(before, ours, theirs));
        for (const { name, values } of [...ours, ...theirs]) {
          const typed = values.filter((value) => !valuesOf(before, name).includes(value));
          expect([...valuesOf(record, name), ...valuesOf(record, name, "CONFLICTS")]).toEqual(
            expect.arrayContaining(typed),
          );
        }
      }),
      SEEDED,
    );
  });
});

test("a revision shows whether a copy was edited, and keeps the first of its ancestors", () => {
  const first = stamped(general("Title: 0"), []);
  let record = first;
  for (let count = 1; count < 20; count++) {
    record = stamped(withValues(record, "Title", [`${count}`]), lineageOf(record));
  }
  expect(lineageOf(record)).toHaveLength(7);
  expect(lineageOf(record).at(-1)).toBe(lineageOf(first)[0]);
  expect(isUnedited(parseRecord(formatRecord(record), "copy"))).toBe(true);
  const edited = withValues(record, "Title", ["by hand"]);
  expect(isUnedited(edited)).toBe(false);
  expect(lineageOf(edited).slice(1)).toEqual(lineageOf(record));
});

test("scripts name fields in any case, with a section if they like, but cannot set the catalog's own", () => {
  const record = general("Part Number: 7", "[MY NOTES]", "Shelf: B", "[IDENTIFICATION]", "Checksum: c", "Revision: r");
  expect(["part_number", "SHELF", "my_notes:shelf", "checksum"].map((name) => fieldNamed(record, name).values[0]))
    .toEqual(["7", "B", "B", "c"]);
  expect(valueOf(withNamedField(record, "revision", ["B"]), "Revision")).toBe("B");
  expect(() => withNamedField(record, "checksum", ["x"])).toThrow("cannot be set");
  expect(() => withNamedField(record, "[x]", ["x"])).toThrow("cannot be the name of a field");
});
