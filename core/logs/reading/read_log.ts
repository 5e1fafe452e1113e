import { UserError } from "../../cli/errors.ts";
import { readSome } from "../../platform/descriptors.ts";
import type { LineScanner } from "./line_scanner.ts";
import { planTranscoding } from "./transcoder.ts";

const HEAD_BYTES = 1 << 16;
const GZIP = "\x1f\x8b";
const OTHER_FORMATS: Readonly<Record<string, string>> = {
  "\xfd7zXZ": "compressed with xz; pipe it in from xzcat",
  "\x28\xb5\x2f\xfd": "compressed with zstd; pipe it in from zstdcat",
  "PK\x03\x04": "a zip archive; unpack it first",
  "LPKSHHRH": "a systemd journal; pipe it in from journalctl",
  "ElfFile\0": "a Windows event log; export it as text first",
};

/** The first bytes of a stream: enough to tell its format, without waiting for more than one line of a live one. */
export function readHead(fd: number): Uint8Array {
  const head = new Uint8Array(HEAD_BYTES);
  let length = 0;
  for (let count = -1; count !== 0 && length < 8 && !head.subarray(0, length).includes(0x0a); length += count) {
    count = readSome(fd, head.subarray(length));
  }
  return head.subarray(0, length);
}

/** Why a stream cannot be read as a log, if its first bytes show a format that is not text. */
export function foreignFormat(head: Uint8Array): string | undefined {
  const start = magicOf(head);
  if (/^BZh[1-9]1AY&SY/.test(start)) return "compressed with bzip2; pipe it in from bzcat";
  return Object.entries(OTHER_FORMATS).find(([magic]) => start.startsWith(magic))?.[1];
}

/** Whether a stream is gzip. */
export function isGzip(head: Uint8Array): boolean {
  return magicOf(head).startsWith(GZIP);
}

/**
 * Scans a stream whose `head` was read, to its end, gzipped or not and in any encoding. `afterChunk` gets the number
 * of bytes taken from the descriptor, and reading waits for it.
 */
export async function readLog(
  fd: number,
  head: Uint8Array,
  scanner: LineScanner,
  afterChunk: (bytes: number) => void | Promise<void>,
): Promise<void> {
  const refusal = foreignFormat(head);
  if (refusal) throw new UserError(refusal);
  let taken = 0;
  function* chunks(): Generator<Uint8Array> {
    for (let chunk = head; chunk.length > 0; chunk = chunk.subarray(0, readSome(fd, chunk))) {
      taken += chunk.length;
      yield chunk;
      chunk = new Uint8Array(HEAD_BYTES);
    }
  }

  let plan: ReturnType<typeof planTranscoding> | undefined;
  try {
    const isCompressed = isGzip(head);
    for await (const chunk of isCompressed ? (await import("./gzip.ts")).gunzipped(chunks()) : chunks()) {
      const text = plan ? chunk : chunk.subarray((plan = planTranscoding(chunk)).skip);
      scanner.push(plan.convert?.(text) ?? text);
      const bytes = taken;
      taken = 0;
      await afterChunk(bytes);
      if (!isCompressed && !plan.convert) return await readPlain(fd, scanner, afterChunk);
    }
  } finally {
    scanner.finish();
  }
}

async function readPlain(fd: number, scanner: LineScanner, afterChunk: (bytes: number) => void | Promise<void>) {
  for (let count; (count = readSome(fd, scanner.space())) > 0;) {
    scanner.advance(count);
    const pause = afterChunk(count);
    if (pause) await pause;
  }
}

function magicOf(head: Uint8Array): string {
  return String.fromCharCode(...head.subarray(0, 10));
}
