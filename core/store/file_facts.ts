import { existsSync, statfsSync, type Stats, statSync } from "node:fs";
import { ignoring, unlessMissing } from "../platform/errno.ts";
import { compactTimestamp } from "../text/time.ts";

function factsIfReachable(path: string): Stats | undefined {
  if (path.includes("\0")) return undefined;
  return ignoring(["ENOTDIR", "EACCES", "ELOOP", "ENAMETOOLONG"], () => statSync(path, { throwIfNoEntry: false }));
}

/** Whether a path leads to a regular file. */
export function isFile(path: string): boolean {
  return factsIfReachable(path)?.isFile() ?? false;
}

/** Whether a path leads to a folder. */
export function isFolder(path: string): boolean {
  return factsIfReachable(path)?.isDirectory() ?? false;
}

/** The size of a file, or 0 if it is missing. */
export function sizeOf(path: string): number {
  return unlessMissing(() => statSync(path, { throwIfNoEntry: false }))?.size ?? 0;
}

/** The bytes that can still be written below a folder. Some network file systems do not tell; that gives Infinity. */
export function freeBytes(folder: string): number {
  const disk = ignoring(["ENOSYS", "ENOTSUP"], () => statfsSync(folder));
  return disk?.blocks ? disk.bavail * disk.bsize : Infinity;
}

/** A path with the time in it that does not exist yet. Where this second's is taken, it has a later one. */
export function freeTimestampedPath(pathFor: (stamp: string) => string): string {
  let time = Date.now();
  while (existsSync(pathFor(compactTimestamp(time)))) time += 1000;
  return pathFor(compactTimestamp(time));
}
