import { inTransaction } from "../../store/database.ts";
import { batches } from "../git/bytes.ts";
import type { Git } from "../git/git.ts";
import { type Entry, objectSizes, readBlobs, SYMLINK_MODE } from "../git/objects.ts";
import { MAX_POINTER_BYTES, parsePointer } from "../keys/pointer.ts";
import type { Repository } from "../repository.ts";
import { readBuckets, updateBuckets } from "./buckets.ts";
import { isIndexWorthIt, withIndex } from "./index.ts";

const SUBMODULE_MODE = "160000";
const BLOBS_IN_MEMORY = 5000;

/** The key that each of these files of git points to, by the id of its blob. It is empty for an ordinary file. */
export function keysOfBlobs(repo: Repository, entries: readonly Entry[]): Promise<Map<string, string>> {
  if (!isIndexWorthIt(repo, "pointers", entries.length)) return Promise.resolve(readKeys(repo.git, entries));
  return withIndex(repo, "pointers", (database) => {
    const known = readBuckets(database);
    const unknown = entries.filter(({ oid }) => !known.has(oid));
    // In this order each batch falls into a few rows.
    unknown.sort((a, b) => a.oid < b.oid ? -1 : 1);
    for (const batch of batches(unknown, 2 * BLOBS_IN_MEMORY)) {
      const updates = [...readKeys(repo.git, batch)].map(([oid, key]) => ({ id: oid, name: oid, text: key }));
      inTransaction(database, () => updateBuckets(database, updates));
      for (const { name, text } of updates) known.set(name, text);
    }
    return known;
  });
}

/** The same from git alone. */
export function readKeys(git: Git, entries: readonly Entry[]): Map<string, string> {
  const keys = new Map(entries.map(({ oid }) => [oid, ""]));
  const links = entries.filter(({ mode }) => mode === SYMLINK_MODE).map(({ oid }) => oid);
  const files = entries.filter(({ mode }) => mode !== SYMLINK_MODE && mode !== SUBMODULE_MODE).map(({ oid }) => oid);
  const sizes = objectSizes(git, files);
  const small = files.filter((_, at) => sizes[at] <= MAX_POINTER_BYTES);
  for (const batch of batches([...new Set([...links, ...small])], BLOBS_IN_MEMORY)) {
    readBlobs(git, batch).forEach((text, at) => keys.set(batch[at], parsePointer(text ?? "") ?? ""));
  }
  return keys;
}
