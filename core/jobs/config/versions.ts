import { readdirSync, readFileSync, statSync } from "node:fs";
import { basename, join } from "@std/path";
import { writeFileAtomic } from "../../store/atomic_write.ts";
import { freeTimestampedPath } from "../../store/file_facts.ts";
import { ensureDir } from "../../store/files.ts";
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
