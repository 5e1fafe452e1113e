import { expect, test } from "vitest";
import { formatCsv } from "../../../core/text/csv.ts";
import { decodeText } from "../../../core/text/decode.ts";
import { markup } from "../../../core/text/html.ts";
import { shellLine } from "../../../core/text/shell.ts";
import { formatTable } from "../../../core/text/table.ts";
import { parseDuration } from "../../../core/text/duration.ts";
import { printable } from "../../../core/text/terminal.ts";
import { formatTimestamp, systemTimestamp } from "../../../core/text/time.ts";
import { displayWidth, truncate } from "../../../core/text/width.ts";
import { outputOf } from "../../support/program.ts";

test("Windows-1252 is told from UTF-8, with its own characters", () => {
  expect([[0x80, 0x20, 0xe9], [0xe2, 0x82, 0xac]].map((bytes) => decodeText(Uint8Array.from(bytes)))).toEqual([
    "€ é",
    "€",
  ]);
});

test.each([
  ["UTF-8 with a stray byte", "Zo\xeb, Gr\xc3\xb6\xc3\x9fe", "Zoë, Größe"],
  ["Windows-1252 with a pair that looks like UTF-8", "\x84Fu\xdf\x93", "„Fuß“"],
  ["a line of each", "caf\xc3\xa9\ncaf\xe9", "café\ncafé"],
])("%s keeps every character", (_, bytes, text) => {
  expect(decodeText(Uint8Array.from(bytes, (byte) => byte.charCodeAt(0)))).toBe(text);
});

test("wide, combining and joined characters are measured in columns", () => {
  expect(["漢a", "e\u0301", "👩\u200d🔧"].map(displayWidth)).toEqual([3, 1, 2]);
  expect(truncate("漢字漢字", 6)).toBe("漢字…");
});

test("a table aligns text left and numbers right", () => {
  expect(formatTable(["NAME", "RUNS"], [["漢字漢", 7], ["a\nb", 12]]))
    .toBe("NAME   RUNS\n------ ----\n漢字漢    7\na\\x0ab   12\n(2)");
});

test("text stays text in a terminal, in HTML and in a spreadsheet", () => {
  expect(printable("a\x1b[0m\u202e\tb")).toBe("a\\x1b[0m\\u202e\tb");
  expect(markup`<p title="${'"'}">${["<i>", markup`<br>`]}</p>`.text).toBe('<p title="&quot;">&lt;i&gt;<br></p>');
  expect(formatCsv([["=1+1", -2, "a;b", "@x"]])).toBe(`'=1+1;-2;"a;b";'@x\n`);
});

test("words arrive intact through a shell", () => {
  const words = ["", "it's", "$HOME `id` \\", "a\nb", "~", "*", "A=1"];
  expect(outputOf(["sh", "-c", shellLine(["printf", "[%s]", ...words])])).toBe(
    words.map((word) => `[${word}]`).join(""),
  );
});

test("a duration has units, or is in seconds", () => {
  expect(["90", "1.5H", "2d 12h", "5x", "", "-1"].map(parseDuration)).toEqual([
    90,
    5400,
    216_000,
    undefined,
    undefined,
    undefined,
  ]);
});

test("the system's clock reads as the runtime's, in any order of times", () => {
  const midnight = new Date(2024, 1, 29).getTime();
  const times = [-1, 0, 999, 86_399_999, 86_400_000, -500, 123 * 86_400_000 + 45_296_000].map((ms) => midnight + ms);
  expect(times.map((time) => systemTimestamp(time))).toEqual(times.map((time) => formatTimestamp(time)));
});
