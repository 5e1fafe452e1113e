import { Buffer } from "node:buffer";
import { closeSync, existsSync, fstatSync, openSync, readdirSync, readSync, renameSync } from "node:fs";
import { dirname, join } from "@std/path";
import { unlessMissing } from "../../platform/errno.ts";
import { freeTimestampedPath } from "../../store/file_facts.ts";
import { withLock } from "../../store/lock.ts";
import type { Instance } from "../instance.ts";
import { LogWriter } from "./log_writer.ts";

/** Far more than the longest line that jobstart writes. */
const CHUNK_BYTES = 1 << 20;

/** An open log file. Its `id` stays the same when it is renamed. */
export interface LogFile {
  path: string;
  fd: number;
  id: string;
  size: number;
  modified: number;
}

/** The switched logs, oldest first, and then the current one. Each is open until the next is asked for. */
export function* logFiles({ log, name }: Instance): Generator<LogFile> {
  // Opened before the folder is listed, the current log is seen exactly once even if it is switched meanwhile.
  const current = openLog(log);
  try {
    const isSwitched = (file: string): boolean =>
      file.startsWith(`${name}.`) && /^\d[\d._-]*\.log$/.test(file.slice(name.length + 1));
    for (const file of (unlessMissing(() => readdirSync(dirname(log))) ?? []).filter(isSwitched).sort()) {
      const switched = openLog(join(dirname(log), file));
      if (!switched) continue;
      try {
        if (switched.id !== current?.id) yield switched;
      } finally {
        closeSync(switched.fd);
      }
    }
    if (current) yield current;
  } finally {
    if (current) closeSync(current.fd);
  }
}

/** The whole lines of a log from an offset on, in chunks, each with the offset behind it. */
export function* wholeLines({ fd, size }: LogFile, from: number): Generator<{ bytes: Buffer; end: number }> {
  const buffer = Buffer.allocUnsafe(Math.min(CHUNK_BYTES, size - from));
  let isInsideLine = false;
  for (let offset = from; offset < size;) {
    const read = buffer.subarray(0, readSync(fd, buffer, 0, Math.min(buffer.length, size - offset), offset));
    const length = read.lastIndexOf(0x0a) + 1;
    if (length === 0 && read.length < CHUNK_BYTES) return;
    offset += length || read.length;
    // A line longer than a chunk is damage, such as the zeros that a crash leaves.
    if (length > 0) yield { bytes: read.subarray(isInsideLine ? read.indexOf(0x0a) + 1 : 0, length), end: offset };
    isInsideLine = length === 0;
  }
}

/** Renames the log to `NAME.TIMESTAMP.log` and starts a new one. Returns the new name, if there was a log. */
export async function switchLog(instance: Instance): Promise<string | undefined> {
  if (!existsSync(instance.log)) return undefined;
  return await withLock(`${instance.log}.lock`, () => {
    const switched = freeTimestampedPath((stamp) => instance.log.replace(/log$/, `${stamp}.log`));
    renameSync(instance.log, switched);
    new LogWriter(instance).message("INFO", `the log before this one is ${switched}`);
    return switched;
  });
}

function openLog(path: string): LogFile | undefined {
  const fd = unlessMissing(() => openSync(path, "r"));
  if (fd === undefined) return undefined;
  const { ino, size, mtimeMs } = fstatSync(fd, { bigint: true });
  return { path, fd, id: String(ino), size: Number(size), modified: Number(mtimeMs) };
}
