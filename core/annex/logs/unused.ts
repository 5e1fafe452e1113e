// What the last `unused` found, numbered for `dropunused`. git-annex keeps the same files.
import { readFileSync } from "node:fs";
import { unlessMissing } from "../../platform/errno.ts";
import { writeFileAtomic } from "../../store/atomic_write.ts";
import { decodeBytes, encodeBytes } from "../git/bytes.ts";
import { isKey } from "../keys/key.ts";
import type { Repository } from "../repository.ts";

/** Content that no file uses (the empty kind), that fsck set aside, or that is partly transferred. */
export type UnusedKind = "" | "bad" | "tmp";

/** A key in such a list. */
export interface UnusedKey {
  number: number;
  key: string;
  /** The clock of when it was first listed. */
  since?: string;
}

/** The list of one kind. */
export function readUnused(repo: Repository, kind: UnusedKind = ""): UnusedKey[] {
  const text = unlessMissing(() => decodeBytes(readFileSync(`${repo.annexDir}/${kind}unused`))) ?? "";
  return [...text.matchAll(/^(\d+) (.+?)(?: ([\d.]+s))?\r?$/gm)]
    .map(([, number, key, since]) => ({ number: Number(number), key, since }))
    .filter(({ key }) => isKey(key));
}

/** Replaces the list of one kind. A key that stays on it keeps its time. */
export function writeUnused(repo: Repository, kind: UnusedKind, keys: readonly UnusedKey[]): void {
  const times = new Map(readUnused(repo, kind).map(({ key, since }) => [key, since]));
  const lines = keys.map(({ number, key }) => `${number} ${key} ${times.get(key) ?? `${Date.now() / 1000}s`}\n`);
  writeFileAtomic(`${repo.annexDir}/${kind}unused`, encodeBytes(lines.join("")), { durable: false });
}
