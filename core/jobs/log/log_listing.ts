import { Buffer } from "node:buffer";
import { UsageError } from "../../cli/errors.ts";
import { BufferedOutput } from "../../cli/output.ts";
import { decodeAs, splitLines } from "../../text/decode.ts";
import { printable } from "../../text/terminal.ts";
import type { Instance } from "../instance.ts";
import { parseStamp } from "../period.ts";
import { logFiles, wholeLines } from "./log_files.ts";

const LINE = /^(\d{4}-\d\d-\d\d \d\d:\d\d:\d\d) \[([^\]]*)\] \S*?-([A-Z]+): (.*)$/s;
/** More than any two time zones differ by. */
const ZONE_MARGIN_MS = 2 * 86_400_000;

/** The first and last time to show, each as precise as it was typed. A time of day may be a word of its own. */
export function parseLogRange(operands: readonly string[]): { begin: string; end: string } {
  const stamps = operands.length === 0 ? [] : operands.join("\n").split(/\n(?!\d\d?:)/).map(parseStamp);
  if (stamps.length > 2) throw new UsageError("log takes a begin and an end, and no more");
  const [begin = "", end = ""] = stamps;
  if (begin.slice(0, end.length) > end) throw new UsageError(`the end, ${end}, is before the begin, ${begin}`);
  return { begin, end };
}

/** Prints the lines of all logs from `begin` to the end of `end`. Either may be empty. */
export function printLog(instance: Instance, { begin, end }: { begin: string; end: string }, asJson: boolean): void {
  const output = new BufferedOutput();
  let count = 0;
  for (const line of linesBetween(instance, begin, end)) {
    output.write(asJson ? `${count++ === 0 ? "[" : ","}\n  ${JSON.stringify(fieldsOf(line))}` : `${printable(line)}\n`);
  }
  if (asJson) output.write(count === 0 ? "[]\n" : "\n]\n");
  output.flush();
}

function* linesBetween(instance: Instance, begin: string, end: string): Generator<string> {
  for (const file of logFiles(instance)) {
    if (begin && file.modified + ZONE_MARGIN_MS < Date.parse(begin.slice(0, 10))) continue;
    // A line without a time belongs to the one before it.
    let isWanted = begin === "";
    for (const { bytes } of wholeLines(file, 0)) {
      for (const line of decodeLines(bytes)) {
        if (/^\d{4}-\d\d-\d\d /.test(line)) isWanted = line >= begin && line.slice(0, end.length) <= end;
        if (isWanted && line !== "") yield line;
      }
    }
  }
}

/** Each job prints in an encoding of its own, so one line that is not UTF-8 must not spoil the others. */
function decodeLines(bytes: Buffer): string[] {
  const text = bytes.toString("utf8");
  if (!text.includes("\ufffd")) return splitLines(text);
  return splitLines(bytes.toString("latin1")).map((line) => decodeAs(Buffer.from(line, "latin1"), "bytes"));
}

function fieldsOf(line: string): Record<string, string | null> {
  const [, time = null, session = null, level = null, text = line] = LINE.exec(line) ?? [];
  return { time, session, level, text };
}
