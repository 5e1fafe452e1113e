import { closeSync, constants, fdatasyncSync, ftruncateSync, openSync, writeSync } from "node:fs";
import { dirname } from "@std/path";
import { folders } from "../../../platform/folders/mod.ts";

/** Logs are not for everybody's eyes. */
export const PRIVATE_FILE = 0o600;
export const PRIVATE_FOLDER = 0o700;

/** Makes `bytes` all that follows `position` in a file, which may be new. After a failure it can be done again. */
export function replaceFrom(path: string, position: number, bytes: Uint8Array, isDurable = true): void {
  const fd = openSync(path, constants.O_WRONLY | constants.O_CREAT, PRIVATE_FILE);
  try {
    for (let at = 0; at < bytes.length;) at += writeSync(fd, bytes, at, bytes.length - at, position + at);
    ftruncateSync(fd, position + bytes.length);
    if (isDurable) fdatasyncSync(fd);
    if (position === 0) folders.sync(dirname(path));
  } catch (error) {
    throw Object.assign(error as Error, { path });
  } finally {
    closeSync(fd);
  }
}
