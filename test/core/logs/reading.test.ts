import { Buffer } from "node:buffer";
import { join } from "@std/path";
import { gzipSync } from "node:zlib";
import fc from "fast-check";
import { expect, test } from "vitest";
import { InputReader, listInputs } from "../../../core/logs/reading/inputs.ts";
import { LineScanner, MAX_LINE_BYTES } from "../../../core/logs/reading/line_scanner.ts";
import { formatWallClock, readStamp } from "../../../core/logs/timestamp.ts";
import { matcherFor } from "../../support/matching.ts";
import { savedForms } from "../../support/saved_forms.ts";
import { tempFolder } from "../../support/temp.ts";

const collectInto = (lines) => (batch) => {
  for (let index = 0; index < batch.count; index++) lines.push(`${batch.rules[index]} ${batch.text(index)}`);
};

function scan(chunks) {
  const lines = [];
  const scanner = new LineScanner(matcherFor(["é$"]), collectInto(lines));
  for (const chunk of chunks) scanner.push(Buffer.from(chunk));
  scanner.finish();
  return { lines, cutLines: scanner.cutLines };
}

async function read(content) {
  const lines = [];
  const inputs = listInputs([join(tempFolder({ log: content }), "log")]);
  await new InputReader(inputs, matcherFor(["é$"])).read(inputs[0], collectInto(lines));
  return lines;
}

test.each(Object.entries(savedForms("café\n\ncafés\n")))(
  "a log saved as %s gives the clean lines, gzipped too",
  async (_, bytes) => {
    expect(await read(bytes)).toEqual(["0 café", "1 ", "1 cafés"]);
    expect(await read(gzipSync(bytes))).toEqual(["0 café", "1 ", "1 cafés"]);
  },
);

test("where the reads end makes no difference", () => {
  const bytes = Buffer.from(
    Array.from({ length: 200 }, (_, at) => `${"漢".repeat(at % 7)}${at % 3 ? "é" : "x"}\r\n`).join(""),
  );
  const whole = scan([bytes]);
  expect(whole.lines.filter((line) => line[0] === "0")).toHaveLength(133);
  fc.assert(
    fc.property(fc.array(fc.nat(bytes.length)), (cuts) => {
      const ends = [0, ...cuts.sort((a, b) => a - b), bytes.length];
      expect(scan(ends.slice(1).map((end, at) => bytes.subarray(ends[at], end)))).toEqual(whole);
    }),
    { seed: 20267, numRuns: 50 },
  );
});

test("more lines than one batch holds are all passed on", () => {
  expect(scan(["é\n".repeat(10_000)]).lines).toEqual(Array(10_000).fill("0 é"));
});

test("a run of NULs that is longer than any line is skipped", () => {
  expect(scan(["one\n", Buffer.alloc(5 * MAX_LINE_BYTES), "é\n"])).toEqual({ lines: ["1 one", "0 é"], cutLines: 0 });
});

test("a line past the limit is cut and counted, and one at the limit is not", () => {
  const { lines, cutLines } = scan([`${"a".repeat(3 * MAX_LINE_BYTES)}\n${"b".repeat(MAX_LINE_BYTES)}\né\n`]);
  expect([lines.map((line) => line.length - 2), cutLines]).toEqual([[MAX_LINE_BYTES, MAX_LINE_BYTES, 1], 1]);
});

test.each([
  ["Mar  9 10:15:01 web1 x", "2026-03-09 10:15:01"],
  ["Dec 31 23:59:59 web1 x", "2025-12-31 23:59:59"],
  ["<30>1 2024-02-29T01:02:03.456+01:00 web1 x", "2024-02-29 01:02:03"],
  ["2026/03/09 10:15:01 [error] x", "2026-03-09 10:15:01"],
  ["[Mon Mar 09 10:15:01.123 2020] [core:error] x", "2020-03-09 10:15:01"],
  ['192.0.2.1 - - [09/Mar/2026:10:15:01 +0000] "GET /"', "2026-03-09 10:15:01"],
  ["SU 03/09 10:15 + pts/1 root-pg", "2026-03-09 10:15:00"],
])("the time of '%s' is %s", (line, time) => {
  expect(formatWallClock(readStamp(line, Date.UTC(2026, 2, 10)).time)).toBe(time);
});
