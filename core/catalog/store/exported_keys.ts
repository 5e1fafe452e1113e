import { join } from "@std/path";
import { unlessMissing } from "../../platform/errno.ts";
import { writeFileAtomic } from "../../store/atomic_write.ts";
import { readTextFile, splitLines } from "../../text/decode.ts";
import type { Repository } from "./repository.ts";

/** The key under which a record was exported, and the one that its `Ref` asked for at that time. */
export interface ExportedKey {
  key: string;
  wanted: string;
}

function pathIn(repository: Repository): string {
  return join(repository.folder, "exported-keys");
}

/** The keys that exports have given out, by checksum. */
export function readExportedKeys(repository: Repository): Map<string, ExportedKey> {
  const rows = splitLines(unlessMissing(() => readTextFile(pathIn(repository))) ?? "").map((line) => line.split("\t"));
  return new Map(rows.filter(([, key]) => key).map(([checksum, key, wanted = ""]) => [checksum, { key, wanted }]));
}

/** Stores the keys that exports have given out. */
export function writeExportedKeys(repository: Repository, keys: ReadonlyMap<string, ExportedKey>): void {
  const lines = [...keys].map(([checksum, { key, wanted }]) => `${checksum}\t${key}\t${wanted}\n`);
  writeFileAtomic(pathIn(repository), lines.sort().join(""));
}
