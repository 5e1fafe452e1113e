import { Buffer } from "node:buffer";
import fc from "fast-check";
import { expect, test } from "vitest";
import { parseRecords } from "../../../core/jobs/log/records.ts";
import { LONGEST_LINE, OutputLines } from "../../../core/jobs/run/output_lines.ts";
import { loggedRun } from "../../support/jobs.ts";

const recordsOf = (text) => [...parseRecords(text, "log")];
const runs = fc.record({
  job: fc.constantFrom("A", "DB_1.x", "Größe"),
  start: fc.integer({ min: 0, max: 4e12 }),
  milliseconds: fc.integer({ min: 0, max: 1e10 }),
  result: fc.constantFrom("ok", "failed", "timeout", "interrupted"),
  exitCode: fc.integer({ min: 0, max: 255 }),
});

function linesOf(chunks) {
  const lines = new OutputLines();
  return [...chunks.flatMap((chunk) => lines.push(chunk)), ...lines.finish()];
}

test("a record is read as it was written, or not at all when it is cut short", () => {
  fc.assert(
    fc.property(runs, fc.nat(), (run, cut) => {
      const text = loggedRun(run);
      const whole = recordsOf(text);
      expect(whole).toMatchObject([{ job: run.job, start: run.start, result: "running" }, { ...run }]);
      const kept = text.slice(0, cut % text.length);
      expect(recordsOf(`${kept}\n`)).toEqual(whole.slice(0, kept.split(";").length - 1));
    }),
    { seed: 1, numRuns: 1000 },
  );
});

test("no output passes for a record", () => {
  const forged = loggedRun({ job: "FORGED", start: 0, milliseconds: 1 });
  const pieces = fc.array(fc.oneof(fc.constantFrom(forged, "\n", "\r", "\0", "\u2028", "\x85"), fc.string()));
  fc.assert(
    fc.property(runs, pieces, (run, output) => {
      const text = loggedRun({ ...run, output: linesOf(output.map((piece) => Buffer.from(piece))) });
      expect(recordsOf(text).map(({ job }) => job)).toEqual([run.job, run.job]);
      expect(text).not.toMatch(/[\0\r]/);
    }),
    { seed: 2, numRuns: 300 },
  );
});

test("lines do not depend on how the output was cut into chunks", () => {
  const bytes = fc.array(fc.constantFrom(10, 13, 27, 65, 0xc3, 0xa9)).map((values) => Buffer.from(values));
  fc.assert(
    fc.property(fc.array(bytes), (chunks) => void expect(linesOf(chunks)).toEqual(linesOf([Buffer.concat(chunks)]))),
    { seed: 3 },
  );
});

test("an endless line is handed on in parts, between characters", () => {
  const text = "€".repeat(LONGEST_LINE);
  const lines = new OutputLines();
  const parts = lines.push(Buffer.from(text));
  expect(parts).toHaveLength(3);
  expect([...parts, ...lines.finish()].map((part) => Buffer.from(part, "latin1").toString()).join("")).toBe(text);
});
