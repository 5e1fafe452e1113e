// A file is known by its content: its first bytes, and the bytes before the place where reading stopped. Names change
// at each rotation, copies get new inodes, and inodes are reused.
import { Buffer } from "node:buffer";
import type { Stats } from "node:fs";
import { crc32 } from "../../../store/checksum.ts";
import { MAX_LINE_BYTES } from "../../reading/line_scanner.ts";
import type { OpenLog } from "./open_log.ts";
import { detectForm, endsLine, type Form, type OpenLine, takeLines } from "./whole_lines.ts";

const HEAD_BYTES = 512;
const TAIL_BYTES = 2048;
/** Few enough to stay in the processor's cache, and then enough for the longest line in UTF-16. */
const WINDOWS = [1 << 18, 2 * MAX_LINE_BYTES + 4];

/** How far one file was read. It is stored as JSON. */
export interface Cursor {
  inode: number;
  /** When the file was created. With the inode, that tells it from a later one. */
  born: number;
  offset: number;
  /** The first of the bytes that were read, in base64. */
  head: string;
  /** A checksum of the last of them. */
  tail: number;
  form?: Form;
  openLine?: OpenLine;
  /** The file's size and time of change when nothing was left to read. */
  finished?: { size: number; modified: number };
  /** Set while no file near the log has this content. */
  isLost?: boolean;
}

/** One step of reading. `lines` are valid until the next read. */
export interface Step {
  cursor: Cursor;
  lines?: Uint8Array;
  /** Whether bytes were there and none could be taken, since they are an unfinished line. */
  isWaiting: boolean;
}

/** A cursor before the first byte. */
export function cursorAtStart({ ino, birthtimeMs }: Stats): Cursor {
  return { inode: ino, born: birthtimeMs, offset: 0, head: "", tail: 0 };
}

/** A cursor after the last byte that a log has now. */
export async function cursorAtEnd(log: OpenLog): Promise<Cursor> {
  const offset = await log.length();
  if (offset === 0) return cursorAtStart(log.facts);
  const start = await log.read(0, Math.min(offset, 1 << 16));
  const [{ form }, head] = [detectForm(start), start.toString("base64", 0, HEAD_BYTES)];
  const tail = await log.read(Math.max(0, offset - TAIL_BYTES), Math.min(offset, TAIL_BYTES));
  const openLine = endsLine(tail, form) ? undefined : "cut";
  return { ...cursorAtStart(log.facts), offset, head, tail: crc32(tail), form, openLine };
}

/** Whether a log starts as the cursor's file did, as far as both go. */
export async function startsAlike(log: OpenLog, cursor: Cursor): Promise<boolean> {
  const head = Buffer.from(cursor.head, "base64");
  const start = await log.read(0, head.length);
  return start.equals(head.subarray(0, start.length));
}

/** Whether a log holds what the cursor has passed, so that reading can go on from there. */
export async function continues(log: OpenLog, cursor: Cursor): Promise<boolean> {
  return await startsAlike(log, cursor) && await readWindow(log, cursor, 0) !== undefined;
}

/** Whether a file is as it was when the cursor had read all of it. */
export function hasFinished({ finished }: Cursor, { size, mtimeMs }: Stats): boolean {
  return finished?.size === size && finished.modified === mtimeMs;
}

/** The cursor, with the mark that it has read all of a file. */
export function finishedWith(cursor: Cursor, { size, mtimeMs }: Stats): Cursor {
  return { ...cursor, finished: { size, modified: mtimeMs } };
}

/** Whether so much was read that another file would hardly have the same. One line may be a heading. */
export function isDistinctive({ head }: Cursor): boolean {
  const bytes = Buffer.from(head, "base64");
  return bytes.length === HEAD_BYTES || bytes.indexOf(0x0a) !== bytes.lastIndexOf(0x0a);
}

/** Reads the next lines. Undefined means that the log no longer holds what was read before. */
export async function readOn(log: OpenLog, cursor: Cursor, takesUnfinished: boolean): Promise<Step | undefined> {
  const before = Math.min(cursor.offset, TAIL_BYTES);
  for (const size of WINDOWS) {
    const window = await readWindow(log, cursor, size);
    if (!window) return undefined;
    const fresh = window.subarray(before);
    const { form, markLength } = cursor.form ? { form: cursor.form, markLength: 0 } : detectForm(fresh);
    const isFull = fresh.length === size;
    const forced = isFull ? (size === WINDOWS.at(-1) ? "cut" : undefined) : takesUnfinished ? "early" : undefined;
    const { length, lines, openLine } = takeLines(fresh.subarray(markLength), form, cursor.openLine, forced);
    if (length === 0 && isFull) continue;
    if (length === 0) return { cursor, isWaiting: fresh.length > markLength };

    const end = before + markLength + length;
    const head = cursor.offset < HEAD_BYTES ? window.toString("base64", 0, Math.min(end, HEAD_BYTES)) : cursor.head;
    const tail = crc32(window.subarray(Math.max(0, end - TAIL_BYTES), end));
    const { inode, born, isLost } = cursor;
    const offset = cursor.offset + markLength + length;
    return { cursor: { inode, born, offset, head, tail, form, openLine, isLost }, lines, isWaiting: false };
  }
}

/** The old bytes and the new come in one read, so a truncation cannot slip in between the check and the reading. */
async function readWindow(log: OpenLog, { offset, tail }: Cursor, size: number): Promise<Buffer | undefined> {
  const before = Math.min(offset, TAIL_BYTES);
  const window = await log.read(offset - before, before + size);
  return window.length >= before && crc32(window.subarray(0, before)) === tail ? window : undefined;
}
