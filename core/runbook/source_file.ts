import { closeSync, openSync } from "node:fs";
import { UserError } from "../cli/errors.ts";
import { readAtMost } from "../cli/input.ts";
import { decodeText } from "../text/decode.ts";

/** The size of the largest script, sheet or log that is read. */
export const LIMIT_BYTES = 32 << 20;

/** The error for input past `LIMIT_BYTES`. */
export function tooLarge(name: string): UserError {
  return new UserError(`${name}: larger than the limit of ${LIMIT_BYTES >> 20} MiB`);
}

/** All that a descriptor gives, which need not be a regular file. The bytes are valid until the next call. */
export function readLimited(fd: number, name: string): Uint8Array {
  const bytes = readAtMost(fd, LIMIT_BYTES);
  if (!bytes) throw tooLarge(name);
  return bytes;
}

/** A file's bytes, as `readLimited` gives them. */
export function readSourceBytes(path: string): Uint8Array {
  const fd = openSync(path, "r");
  try {
    return readLimited(fd, path);
  } catch (error) {
    // Reading a folder fails without naming it.
    throw Object.assign(error as Error, { path });
  } finally {
    closeSync(fd);
  }
}

/** A file's text, in whichever way it was saved. */
export function readSource(path: string): string {
  return decodeText(readSourceBytes(path));
}
