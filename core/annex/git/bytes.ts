// Git's names and git-annex's logs are bytes. They are held as strings, in which a byte that is not part of valid UTF-8
// is the lone surrogate U+DC80 to U+DCFF, so that it is written back unchanged.
import { Buffer } from "node:buffer";

const RAW_BYTE = /([\udc80-\udcff])/u;
const RAW_BASE = 0xdc00;
const VALID_RUN_OR_BYTE = new RegExp(
  "((?:[\\x00-\\x7f]|[\\xc2-\\xdf][\\x80-\\xbf]|" +
    "(?:\\xe0[\\xa0-\\xbf]|\\xed[\\x80-\\x9f]|[\\xe1-\\xec\\xee\\xef][\\x80-\\xbf])[\\x80-\\xbf]|" +
    "(?:\\xf0[\\x90-\\xbf]|\\xf4[\\x80-\\x8f]|[\\xf1-\\xf3][\\x80-\\xbf])[\\x80-\\xbf]{2}){1,4096})|[^]",
  "g",
);

/** Bytes as a string from which `encodeBytes` gives the same bytes. */
export function decodeBytes(bytes: Buffer, start = 0, end: number = bytes.length): string {
  const text = bytes.toString("utf8", start, end);
  if (!text.includes("\ufffd")) return text;
  return bytes.toString("latin1", start, end).replace(
    VALID_RUN_OR_BYTE,
    (byte, run) => run ? Buffer.from(run, "latin1").toString() : String.fromCharCode(RAW_BASE + byte.charCodeAt(0)),
  );
}

/** The bytes that a string from `decodeBytes` stands for. */
export function encodeBytes(text: string): Buffer {
  if (!RAW_BYTE.test(text)) return Buffer.from(text);
  const parts = text.split(RAW_BYTE);
  return Buffer.concat(parts.map((part, at) => at % 2 ? Buffer.of(part.charCodeAt(0) - RAW_BASE) : Buffer.from(part)));
}

/** A string as it is, or its bytes when it is not valid UTF-8. Paths go through this on their way to `node:fs`. */
export function exact(text: string): string | Buffer {
  return RAW_BYTE.test(text) ? encodeBytes(text) : text;
}

/** The number of bytes that a string stands for. */
export function byteLength(text: string): number {
  return Buffer.byteLength(exact(text));
}

/** Orders strings by their bytes, as git and git-annex do. */
export function compareBytes(a: string, b: string): number {
  if (/[\ud800-\udfff]/.test(a + b)) return Buffer.compare(encodeBytes(a), encodeBytes(b));
  return a < b ? -1 : a > b ? 1 : 0;
}

/** The records of text in which each ends with `terminator`. */
export function records(text: string, terminator = "\0"): string[] {
  const parts = text.split(terminator);
  if (parts.at(-1) === "") parts.pop();
  return parts;
}

/** Each item followed by `terminator`. */
export function terminated(items: readonly string[], terminator = "\0"): string {
  return items.length > 0 ? items.join(terminator) + terminator : "";
}

/** A list in pieces of at most `size`, which bounds the memory of one batch. */
export function* batches<T>(items: readonly T[], size: number): Generator<T[]> {
  for (let at = 0; at < items.length; at += size) yield items.slice(at, at + size);
}
