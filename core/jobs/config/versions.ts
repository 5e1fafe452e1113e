import { existsSync, readdirSync, readFileSync, statSync } from "node:fs";
import { basename, join } from "@std/path";
import { writeFileAtomic } from "../../store/atomic_write.ts";
import { ensureDir } from "../../store/files.ts";
import { compactTimestamp } from "../../text/time.ts";
import type { Instance } from "../instance.ts";

/** Keeps a copy of a file as `NAME.TIMESTAMP`, unless the newest copy equals it. Returns the path of that copy. */
export function saveVersion({ versions }: Instance, path: string): string {
  const content = readFileSync(path);
  const prefix = `${basename(path)}.`;
  ensureDir(versions);
  const newest = readdirSync(versions).filter((name) => name.startsWith(prefix)).sort().at(-1);
  if (newest && content.equals(readFileSync(join(versions, newest)))) return join(versions, newest);
  const copy = freeTimestampedPath((stamp) => join(versions, prefix + stamp));
  writeFileAtomic(copy, content, { mode: statSync(path).mode & 0o777 });
  return copy;
}

/** A path with the time in it that does not exist yet. Where this second's is taken, it has a later one. */
export function freeTimestampedPath(pathFor: (stamp: string) => string): string {
  let time = Date.now();
  while (existsSync(pathFor(compactTimestamp(time)))) time += 1000;
  return pathFor(compactTimestamp(time));
}
