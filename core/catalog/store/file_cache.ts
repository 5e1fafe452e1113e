import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { basename, dirname, join } from "@std/path";
import { ignoring } from "../../platform/errno.ts";
import { writeFileAtomic } from "../../store/atomic_write.ts";
import { ensureDir } from "../../store/files.ts";
import { isChecksum } from "../record/identification.ts";

/** What was found when a document was last looked at. */
export interface Seen {
  checksum: string;
  /** The document's signature; empty if it was too fresh to be trusted. */
  document: string;
  /** The signatures of its record and sidecars, while those agreed. */
  description: string;
}

/** Spares hashing and reading what has not changed. It has one JSON file for each folder, and may be deleted. */
export class FileCache {
  private readonly folders = new Map<string, Map<string, Seen>>();
  private readonly changed = new Set<string>();

  constructor(private readonly location: string) {}

  get(path: string): Seen | undefined {
    return this.entriesOf(dirname(path)).get(basename(path));
  }

  set(path: string, seen: Seen): void {
    this.entriesOf(dirname(path)).set(basename(path), seen);
    this.changed.add(dirname(path));
  }

  save(): void {
    for (const folder of this.changed) {
      ignoring(["EACCES", "EPERM", "EROFS", "ENOSPC", "EBUSY"], () => {
        ensureDir(this.location);
        writeFileAtomic(this.fileFor(folder), JSON.stringify([...this.entriesOf(folder)]), { durable: false });
      });
    }
    this.changed.clear();
  }

  private entriesOf(folder: string): Map<string, Seen> {
    if (!this.folders.has(folder)) this.folders.set(folder, readEntries(this.fileFor(folder)));
    return this.folders.get(folder)!;
  }

  private fileFor(folder: string): string {
    return join(this.location, `${createHash("sha256").update(folder).digest("hex").slice(0, 32)}.json`);
  }
}

function readEntries(path: string): Map<string, Seen> {
  try {
    const entries: [string, Seen][] = JSON.parse(readFileSync(path, "utf8"));
    return new Map(entries.filter(([, { checksum }]) => isChecksum(checksum)));
  } catch {
    // Whatever is wrong with a cache, the remedy is to start it again.
    return new Map();
  }
}
