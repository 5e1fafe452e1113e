import type { Batch, Matcher } from "../../regex/matcher.ts";

/** A longer line is cut to this many bytes. */
export const MAX_LINE_BYTES = 1 << 20;
/** Small enough to stay in the processor's cache between being read and being scanned. */
const CHUNK_BYTES = 1 << 17;
const NEWLINE = 0x0a;

/**
 * Turns a stream of bytes into batches of classified lines, in bounded memory. The start of an unfinished line waits
 * in the matcher's input, so a matcher serves one scanner at a time.
 */
export class LineScanner {
  /** How many lines were longer than `MAX_LINE_BYTES`. */
  cutLines = 0;
  private waiting = 0;
  private isSkipping = false;

  constructor(private readonly matcher: Matcher, private readonly receive: (batch: Batch) => void) {}

  /** Where the next bytes go. Reading straight into it saves a copy. */
  space(): Uint8Array {
    return this.matcher.input.subarray(this.waiting, Math.min(this.waiting + CHUNK_BYTES, MAX_LINE_BYTES + 1));
  }

  /** Takes the bytes that were put into `space`. */
  advance(length: number): void {
    const { input } = this.matcher;
    let filled = this.waiting + length;
    if (this.isSkipping) {
      const end = input.subarray(0, filled).indexOf(NEWLINE);
      if (end < 0) return;
      this.isSkipping = false;
      input.copyWithin(0, end + 1, filled);
      filled -= end + 1;
    }
    let rest = this.matcher.scan(filled, this.receive);
    // Truncating a file under its writer leaves a run of NULs of any length before the next line.
    while (rest < filled && input[rest] === 0) rest++;
    input.copyWithin(0, rest, filled);
    this.waiting = filled - rest;
    if (this.waiting > MAX_LINE_BYTES) {
      this.cutLines++;
      this.isSkipping = true;
      this.waiting = MAX_LINE_BYTES;
      this.finish();
    }
  }

  /** Takes bytes from elsewhere. */
  push(bytes: Uint8Array): void {
    for (let at = 0; at < bytes.length;) {
      const space = this.space();
      const part = bytes.subarray(at, at + space.length);
      space.set(part);
      this.advance(part.length);
      at += part.length;
    }
  }

  /** Passes on a last line that has no newline. */
  finish(): void {
    if (this.waiting === 0) return;
    this.matcher.input[this.waiting] = NEWLINE;
    this.matcher.scan(this.waiting + 1, this.receive);
    this.waiting = 0;
  }
}
