import fc from "fast-check";
import { expect, test } from "vitest";
import { UserError } from "../../../core/cli/errors.ts";
import { FORMATS, renderDocument } from "../../../core/runbook/render/formats.ts";
import { renderSheet, SHEET_FORMATS } from "../../../core/runbook/render/sheet_formats.ts";
import { parseScript, parseTitleFile } from "../../../core/runbook/script.ts";
import { parseSheet } from "../../../core/runbook/sheet.ts";
import { isAllowed, parseTruthTable } from "../../../core/runbook/truth_table.ts";
import { displayWidth } from "../../../core/text/width.ts";
import { anyScript, documentOf, shown } from "../../support/runbooks.ts";

const SEEDED = { seed: 4, numRuns: 200 };
const CONTROLS = /[\x00-\x08\x0b-\x1f\x7f-\x9f]/;

test("any text parses, and each flaw is on one of its lines", () => {
  const isLocated = (text) => {
    const problems = [...parseScript(text, "1:step").problems, ...parseTitleFile(text).problems];
    parseSheet(text, problems);
    return problems.every(({ line }) => line >= 1 && line <= text.split("\n").length);
  };
  fc.assert(fc.property(anyScript, isLocated), SEEDED);
});

test("any text renders in every format, and none of its control characters get through", () =>
  fc.assert(
    fc.asyncProperty(anyScript, async (text) => {
      for (const format of FORMATS.filter((each) => each !== "tty")) {
        expect(await renderDocument(documentOf(text), format, 20)).not.toMatch(CONTROLS);
      }
      for (const format of SHEET_FORMATS) {
        expect(await renderSheet({ title: "", lines: parseSheet(text) }, format, false)).not.toMatch(CONTROLS);
      }
    }),
    SEEDED,
  ));

test("justifying keeps every word, and fills each line but the last", () => {
  const words = fc.array(fc.constantFrom("a", "disk", "failover", "서울", "cafe\u0301", "😀"), {
    minLength: 1,
    size: "medium",
  });
  const holds = (words, columns) => {
    const lines = shown(words.map((word) => `D: ${word}`), columns);
    expect(lines.join(" ").split(/ +/)).toEqual(words);
    expect(lines.slice(0, -1).filter((line) => displayWidth(line) !== columns)).toEqual([]);
  };
  fc.assert(fc.property(words, fc.integer({ min: 20, max: 90 }), holds), SEEDED);
});

test.each(["<b>", "</b>", "<pre>", "[", " ", "- ", "<br>", "x "])(
  "a line of 100,000 '%s' is no trouble",
  async (piece) => {
    const text = `# ${piece === "[" ? "S" : "D"}: ${piece.repeat(100_000)}end\n`;
    const document = documentOf(text);
    for (const format of FORMATS) expect(await renderDocument(document, format, 80)).toContain("end");
  },
);

test("a table allows exactly its rows, in any spelling", () => {
  const row = fc.array(fc.boolean(), { minLength: 4, maxLength: 4 });
  const spelling = fc.constantFrom(["0", "1"], ["F", "T"], ["N", "Y"], ["No", "Yes"], ["False", "True"]);
  const holds = (rows, given, words, separator) => {
    const table = [[..."abnT"], ...rows.map((cells) => cells.map((cell) => words[+cell]))];
    const used = [..."abnT"].filter((_, at) => given[at]).map((letter) => `-${letter}`).reverse().join(" ");
    const text = table.map((cells) => cells.join(separator)).join("\n");
    expect(isAllowed(used, parseTruthTable(text))).toBe(rows.some((cells) => cells.join() === given.join()));
  };
  const separator = fc.constantFrom("", " ", " | ", ..."._:;=+|-");
  fc.assert(fc.property(fc.array(row, { minLength: 1 }), row, spelling, separator, holds), SEEDED);
});

test("any table parses to full rows, or its flaw is placed", () => {
  const holds = (text) => {
    try {
      const { options, rows } = parseTruthTable(text);
      return rows.length > 0 && rows.every((row) => row.length === options.length);
    } catch (error) {
      return error instanceof UserError && /^row \d+ |header/.test(error.message);
    }
  };
  const text = fc.string({ unit: fc.constantFrom(..."ab01TFyn-| \n\r", "True", "No", "😀") });
  fc.assert(fc.property(text, holds), { ...SEEDED, numRuns: 2000 });
});
