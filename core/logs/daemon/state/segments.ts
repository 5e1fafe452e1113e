// A stream is a series of append-only segment files. Each line is an entry: time, logfile id, level and message,
// with tabs between. Only the length that the database records counts; bytes beyond it were never committed.
import { Buffer } from "node:buffer";
import { closeSync, openSync, readSync } from "node:fs";
import { join } from "@std/path";
import { unlessMissing } from "../../../platform/errno.ts";
import { decodeLine } from "../../../text/decode.ts";

const BLOCK_BYTES = 1 << 16;
const TAB = 0x09;
const NEWLINE = 0x0a;

/** A row of the table `segment`. `consumed` is how far an interface has got. */
export interface Segment {
  id: number;
  stream: string;
  length: number;
  consumed: number;
}

/** One matched line. */
export interface Entry {
  /** When it was read, in seconds since 1970. */
  time: number;
  logfile: number;
  level: string;
  message: string;
  /** Where the next entry starts in the segment. */
  end: number;
}

interface Prefix extends Pick<Entry, "time" | "logfile" | "level"> {
  bytes: Uint8Array;
}

/** The streams of matches and of calls start with these. The rest is the run's number, or the interface's name. */
export const MATCHES = "match:";
export const CALLS = "call:";

/** Where a segment lies. */
export function segmentPath(folder: string, id: number): string {
  return join(folder, `${String(id).padStart(8, "0")}.tsv`);
}

/** What stands before an entry's message. */
export function entryPrefix(time: number, logfile: number, level: string): Buffer {
  return Buffer.from(`${time}\t${logfile}\t${level}\t`);
}

/** The entries of a segment that start at or after `from`, which may lie within one. */
export function* readEntries(folder: string, { id, length }: Segment, from: number): Generator<Entry> {
  const fd = unlessMissing(() => openSync(segmentPath(folder, id), "r"));
  if (fd === undefined) return;
  try {
    let block = Buffer.allocUnsafe(BLOCK_BYTES);
    // The line that holds the byte before `from` is passed over, even if that byte is all that is left of it.
    let isPassedOver = from > 0;
    let prefix: Prefix | undefined;
    for (let position = Math.max(0, from - 1); position < length;) {
      const bytes = block.subarray(0, readSync(fd, block, 0, Math.min(block.length, length - position), position));
      let start = 0;
      for (let end; (end = bytes.indexOf(NEWLINE, start)) >= 0; start = end + 1) {
        if (isPassedOver) {
          isPassedOver = false;
          continue;
        }
        // Entries come in long series with the same prefix.
        if (!prefix || !startsWith(bytes, start, prefix.bytes)) prefix = parsePrefix(bytes.subarray(start, end));
        if (!prefix) continue;
        const { time, logfile, level } = prefix;
        const message = decodeLine(bytes, start + prefix.bytes.length, end);
        yield { time, logfile, level, message, end: position + end + 1 };
      }
      position += start;
      if (start > 0) continue;
      if (bytes.length < block.length) return;
      block = Buffer.allocUnsafe(block.length * 4);
    }
  } finally {
    closeSync(fd);
  }
}

function startsWith(bytes: Buffer, start: number, prefix: Uint8Array): boolean {
  for (let at = 0; at < prefix.length; at++) if (bytes[start + at] !== prefix[at]) return false;
  return true;
}

function parsePrefix(line: Buffer): Prefix | undefined {
  const length = line.indexOf(TAB, line.indexOf(TAB, line.indexOf(TAB) + 1) + 1) + 1;
  const fields = /^(\d+)\t(\d+)\t(.+)\t$/.exec(line.toString("utf8", 0, length));
  if (!fields) return undefined;
  return { time: +fields[1], logfile: +fields[2], level: fields[3], bytes: Uint8Array.from(line.subarray(0, length)) };
}
