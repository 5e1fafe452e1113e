// The type and encoding of content, under the names that `file --mime` gives them, for the common formats.
import { Buffer, isUtf8 } from "node:buffer";
import { closeSync, openSync, readSync } from "node:fs";
import { ignoring } from "../platform/errno.ts";
import { BINARY_TYPES, TEXT_TYPES } from "./mime_types.ts";

/** What content is. */
export interface Mime {
  type: string;
  encoding: string;
}

const HEAD_BYTES = 1 << 16;

/** What a file's first 64 KiB show; undefined when it cannot be read. */
export function mimeOfFile(path: string | Buffer): Mime | undefined {
  return ignoring(["ENOENT", "ENOTDIR", "EACCES", "EISDIR"], () => {
    const fd = openSync(path, "r");
    try {
      const head = Buffer.allocUnsafe(HEAD_BYTES);
      return mimeOfBytes(head.subarray(0, readSync(fd, head, 0, HEAD_BYTES, 0)));
    } finally {
      closeSync(fd);
    }
  });
}

/** What the start of some content shows. */
export function mimeOfBytes(head: Buffer): Mime {
  if (head.length < 2) return { type: head.length ? "application/octet-stream" : "inode/x-empty", encoding: "binary" };
  const raw = head.toString("latin1");
  const encoding = encodingOf(head, raw);
  const known = BINARY_TYPES.find(([pattern]) => pattern.test(raw))?.[1];
  if (known || encoding === "binary") return { type: known ?? "application/octet-stream", encoding };
  const text = raw.replace(/^(\xef\xbb\xbf|\xff\xfe|\xfe\xff)|\0/g, "");
  if (isJson(text, head.length >= HEAD_BYTES)) return { type: "application/json", encoding };
  const start = text.slice(0, 4096);
  return { type: TEXT_TYPES.find(([pattern]) => pattern.test(start))?.[1] ?? plainType(start), encoding };
}

function encodingOf(head: Buffer, raw: string): string {
  if (/^(\xff\xfe|\xfe\xff)(?!\0\0)/.test(raw)) return raw[0] === "\xff" ? "utf-16le" : "utf-16be";
  if (/[\0-\x06\x0e-\x19\x1c-\x1f\x7f]/.test(raw)) return "binary";
  if (!/[\x80-\x84\x86-\xff]/.test(raw)) return "us-ascii";
  // The head may end inside a character.
  const whole = head.length < HEAD_BYTES ? head : head.subarray(0, head.findLastIndex((byte) => byte >> 6 !== 2));
  if (isUtf8(whole)) return "utf-8";
  return /[\x80-\x84\x86-\x9f]/.test(raw) ? "unknown-8bit" : "iso-8859-1";
}

function isJson(text: string, isCut: boolean): boolean {
  if (isCut) return /^\s*(\[\s*)?\{\s*"[^"\n]*"\s*:/.test(text);
  try {
    return /^\s*[[{]/.test(text) && Boolean(JSON.parse(text));
  } catch {
    return false;
  }
}

function plainType(text: string): string {
  const lines = text.replace(/"[^"]*"/g, "").split("\n").slice(0, -1).slice(0, 10);
  const widths = new Set(lines.map((line) => line.split(",").length));
  return lines.length > 2 && widths.size === 1 && [...widths][0] > 2 ? "text/csv" : "text/plain";
}
