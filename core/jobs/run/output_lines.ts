import { Buffer } from "node:buffer";

/** A longer line of output is logged in parts, so that memory stays flat. */
export const LONGEST_LINE = 1 << 16;

/** Cuts a stream of bytes into lines for the log: one character a byte, with control characters spelled out. */
export class OutputLines {
  private unfinished = "";

  /** The lines that this chunk completes. */
  push(chunk: Uint8Array): string[] {
    const text = this.unfinished + Buffer.from(chunk.buffer, chunk.byteOffset, chunk.length).toString("latin1");
    const lines = text.split("\n").flatMap((line) => line.length > LONGEST_LINE ? cutUp(line) : line);
    this.unfinished = lines.pop()!;
    return lines.map(harmless);
  }

  /** The last line, if it lacked its newline. */
  finish(): string[] {
    return this.unfinished === "" ? [] : [harmless(this.unfinished)];
  }
}

function cutUp(line: string): string[] {
  const parts: string[] = [];
  while (line.length > LONGEST_LINE) {
    let end = LONGEST_LINE;
    // A character of UTF-8 has up to three continuation bytes, which stay with it.
    while (end > LONGEST_LINE - 3 && (line.charCodeAt(end) & 0xc0) === 0x80) end--;
    parts.push(line.slice(0, end));
    line = line.slice(end);
  }
  return [...parts, line];
}

function harmless(line: string): string {
  const text = line.endsWith("\r") ? line.slice(0, -1) : line;
  return text.replace(/[\x00-\x08\x0b-\x1f\x7f]/g, (byte) => `\\x${byte.charCodeAt(0).toString(16).padStart(2, "0")}`);
}
