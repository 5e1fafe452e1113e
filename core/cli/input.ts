import { Buffer } from "node:buffer";
import { readSome, STDIN } from "../platform/descriptors.ts";
import { decodeText } from "../text/decode.ts";
import { writeStderr } from "./output.ts";

let unread: Uint8Array = new Uint8Array(0);

function nextChunk(): Uint8Array {
  let chunk = unread;
  unread = new Uint8Array(0);
  if (chunk.length === 0) {
    chunk = new Uint8Array(1 << 16);
    chunk = chunk.subarray(0, readSome(STDIN, chunk));
  }
  return chunk;
}

/** All that is left of stdin. */
export function readStdin(): Uint8Array {
  const chunks: Uint8Array[] = [];
  for (let chunk = nextChunk(); chunk.length > 0; chunk = nextChunk()) chunks.push(chunk);
  return Buffer.concat(chunks);
}

/** The next record of stdin without its terminator, as soon as it is there; undefined at the end. */
export function readStdinRecord(terminator: number): Uint8Array | undefined {
  const parts: Uint8Array[] = [];
  for (let chunk = nextChunk(); chunk.length > 0; chunk = nextChunk()) {
    const end = chunk.indexOf(terminator);
    if (end >= 0) {
      unread = chunk.subarray(end + 1);
      return Buffer.concat([...parts, chunk.subarray(0, end)]);
    }
    parts.push(chunk);
  }
  return parts.length > 0 ? Buffer.concat(parts) : undefined;
}

/** The next record and those that come in one rush with it, up to about 1 MiB; none at the end. */
export function readStdinRecords(terminator: number): Uint8Array[] {
  const records: Uint8Array[] = [];
  for (let size = 0, record; (record = readStdinRecord(terminator));) {
    records.push(record);
    size += record.length + 1;
    // A writer that stopped inside a record is not waiting for an answer.
    if (unread.length === 0 || size >= 1 << 20) break;
  }
  return records;
}

/** The next line of stdin, after showing `prompt` on stderr; undefined at the end. */
export function readLine(prompt?: string): string | undefined {
  if (prompt) writeStderr(prompt);
  const record = readStdinRecord(0x0a);
  return record && decodeText(record).replace(/\n$/, "");
}

// Shared by all reads, since a handbook reads thousands of small files.
let buffer = new Uint8Array(1 << 14);

/** All that a descriptor gives, valid until the next call; undefined as soon as that is more than `limit` bytes. */
export function readAtMost(fd: number, limit: number): Uint8Array | undefined {
  for (let length = 0; length <= limit;) {
    if (length === buffer.length) {
      const larger = new Uint8Array(Math.min(length * 4, limit + 1));
      larger.set(buffer);
      buffer = larger;
    }
    const count = readSome(fd, buffer.subarray(length));
    if (count === 0) return buffer.subarray(0, length);
    length += count;
  }
}
