import { Buffer } from "node:buffer";
import { decodeAs, detectEncoding, type Encoding } from "../../../text/decode.ts";

const CR = 0x0d;
const NEWLINE = 0x0a;
const ZEROS = Buffer.alloc(4096);

/** How a log is written. */
export interface Form {
  encoding: Encoding;
  /** Whether a CR alone ends a line. */
  endsWithCr: boolean;
}

/** The line in which reading stopped: `cut` if the rest of it is passed over, `early` if that is a line of its own. */
export type OpenLine = "cut" | "early";

/** What was taken from the start of some bytes. */
export interface Taken {
  length: number;
  /** Whole lines in UTF-8, each with its newline. */
  lines?: Uint8Array;
  openLine?: OpenLine;
}

/** The form that a log's first bytes show, and the length of its byte-order mark. */
export function detectForm(head: Buffer): { form: Form; markLength: number } {
  const { encoding, markLength } = detectEncoding(head);
  const sample = decodeAs(head.subarray(0, 1 << 16), encoding);
  return { form: { encoding, endsWithCr: !sample.includes("\n") && sample.slice(0, -1).includes("\r") }, markLength };
}

/** Whether these bytes, which start at a character, end with a line ending. */
export function endsLine(bytes: Buffer, form: Form): boolean {
  return lastLineEnd(bytes, form) === bytes.length;
}

/** Takes the whole lines from the start of `bytes`. If there is none, `forced` takes the unfinished one. */
export function takeLines(bytes: Buffer, form: Form, openLine?: OpenLine, forced?: OpenLine): Taken {
  const units = bytes.subarray(0, bytes.length - bytes.length % widthOf(form));
  if (units.length === 0) return { length: 0, openLine };
  if (openLine === "cut") {
    const end = firstLineEnd(units, form);
    return end > 0 ? { length: end } : { length: units.length, openLine };
  }
  if (openLine === "early") {
    const ending = /^\r*\n?/.exec(decodeAs(units.subarray(0, 8), form.encoding))![0];
    if (ending) {
      return { length: ending.length * widthOf(form), openLine: ending.endsWith("\n") ? undefined : openLine };
    }
  }
  // Truncating a file under its writer leaves a run of NULs of any length before the next line.
  const zeros = leadingZeros(units);
  if (zeros >= widthOf(form)) return { length: zeros - zeros % widthOf(form) };
  const end = lastLineEnd(units, form);
  if (end > 0) return { length: end, lines: toUtf8(units.subarray(0, end), form) };
  if (!forced) return { length: 0, openLine };
  return { length: units.length, lines: Buffer.concat([toUtf8(units, form), Buffer.of(NEWLINE)]), openLine: forced };
}

function widthOf({ encoding }: Form): number {
  return encoding === "bytes" ? 1 : 2;
}

function isLineEndAt(bytes: Buffer, at: number, { encoding, endsWithCr }: Form): boolean {
  const unit = encoding === "bytes"
    ? bytes[at]
    : encoding === "utf-16le"
    ? bytes.readUInt16LE(at)
    : bytes.readUInt16BE(at);
  return unit === NEWLINE || (endsWithCr && unit === CR);
}

function firstLineEnd(bytes: Buffer, form: Form): number {
  const width = widthOf(form);
  for (let at = 0; at + width <= bytes.length; at += width) if (isLineEndAt(bytes, at, form)) return at + width;
  return 0;
}

function lastLineEnd(bytes: Buffer, form: Form): number {
  const width = widthOf(form);
  let end = bytes.length - bytes.length % width;
  while (end > 0 && !isLineEndAt(bytes, end - width, form)) end -= width;
  return end;
}

function leadingZeros(bytes: Buffer): number {
  let count = 0;
  while (bytes[count] === 0) count += bytes.subarray(count, count + ZEROS.length).equals(ZEROS) ? ZEROS.length : 1;
  return count;
}

function toUtf8(bytes: Buffer, { encoding, endsWithCr }: Form): Uint8Array {
  const text = encoding === "bytes" ? bytes : Buffer.from(decodeAs(bytes, encoding));
  return endsWithCr ? Buffer.from(text.toString("latin1").replace(/\r\n?/g, "\n"), "latin1") : text;
}
