// Each process that changes a store has a folder there, which it keeps locked. Whoever finds such a folder unlocked
// finishes what its process left undone. The folder holds:
//   aside/KEY   content that is hidden for a drop, or linked while it is counted on
//   locations   the line `opsbox locations 1`, then `1|0 UUID KEY` for each change that the branch lacks
import { randomUUID } from "node:crypto";
import { appendFileSync, readdirSync, readFileSync } from "node:fs";
import { ignoring, unlessMissing } from "../../platform/errno.ts";
import { ensureDir, remove } from "../../store/files.ts";
import { type Lock, tryLock } from "../../store/lock.ts";
import { decodeBytes, encodeBytes } from "../git/bytes.ts";
import { isKey, keyFromFileName, keyToFileName } from "../keys/key.ts";

/** That a repository has gained or lost a key. */
export interface LocationNote {
  key: string;
  uuid: string;
  isPresent: boolean;
}

/** The errors of a place that can only be read. */
export const READ_ONLY = ["EACCES", "EPERM", "EROFS"];

/** The errors of a full disk. */
export const NO_SPACE = ["ENOSPC", "EDQUOT"];

const FOLDER_NAME = /^[\da-f-]{36}$/;
const HEADER = "opsbox locations 1";

/** This process's folder in a store. It is made on first use. */
export class Workspace {
  private readonly notes = new Map<string, LocationNote>();
  private readonly root: string;
  private own?: { folder: string; lock: Lock };
  private temporaries = 0;

  /** `scratch` is the folder of opsbox's own in the store. */
  constructor(scratch: string) {
    this.root = `${scratch}/work`;
  }

  /** A name for a file that is of no use once this process has ended. */
  temporary(): string {
    return `${this.folder()}/tmp-${this.temporaries++}`;
  }

  /** Where content is put that must return to the store if this process dies. */
  aside(key: string): string {
    return `${this.folder()}/aside/${keyToFileName(key)}`;
  }

  /** Notes a change for the branch. */
  note(note: LocationNote): void {
    const subject = `${note.uuid} ${note.key}`;
    if (this.notes.get(subject)?.isPresent === note.isPresent) return;
    const line = `${this.notes.size === 0 ? `${HEADER}\n` : ""}${Number(note.isPresent)} ${subject}\n`;
    // Dropping is how a full disk gets its space back.
    ignoring(NO_SPACE, () => appendFileSync(`${this.folder()}/locations`, encodeBytes(line)));
    this.notes.set(subject, note);
  }

  /** Hands the notes to `record`, and forgets them once it has succeeded. */
  async settleNotes(record: (notes: LocationNote[]) => Promise<void>): Promise<void> {
    if (this.notes.size === 0) return;
    await record([...this.notes.values()]);
    this.notes.clear();
    if (this.own) remove(`${this.own.folder}/locations`);
  }

  /** Takes over the notes of dead processes, and hands the content that they set aside to `restore`. */
  recover(restore: (key: string, path: string) => void): void {
    for (const name of namesIn(this.root).filter((each) => FOLDER_NAME.test(each))) {
      const folder = `${this.root}/${name}`;
      const lock = ignoring([...READ_ONLY, ...NO_SPACE], () => tryLock(`${folder}.lock`));
      if (!lock) continue;
      try {
        const notes = parseNotes(unlessMissing(() => decodeBytes(readFileSync(`${folder}/locations`))) ?? "");
        if (!notes) continue;
        for (const note of notes) this.note(note);
        for (const file of namesIn(`${folder}/aside`)) {
          const key = keyFromFileName(file);
          if (key) restore(key, `${folder}/aside/${file}`);
        }
        remove(folder);
      } finally {
        lock.release();
      }
    }
  }

  /** Removes the folder, unless it holds something for a later process to finish. */
  close(): void {
    if (!this.own) return;
    if (this.notes.size === 0 && namesIn(`${this.own.folder}/aside`).length === 0) remove(this.own.folder);
    this.own.lock.release();
    this.own = undefined;
  }

  private folder(): string {
    if (!this.own) {
      const folder = `${this.root}/${randomUUID()}`;
      ensureDir(this.root);
      const lock = tryLock(`${folder}.lock`)!;
      ensureDir(`${folder}/aside`);
      this.own = { folder, lock };
    }
    return this.own.folder;
  }
}

/** Whether any process, alive or dead, has a folder in a store. */
export function hasWorkspaces(scratch: string): boolean {
  return namesIn(`${scratch}/work`).some((name) => FOLDER_NAME.test(name));
}

/** The notes in a `locations` file, without a last line that was cut short; undefined for a later release's file. */
export function parseNotes(text: string): LocationNote[] | undefined {
  const lines = text.split("\n").slice(0, -1);
  if (lines[0]?.startsWith("opsbox locations ") && lines[0] !== HEADER) return undefined;
  return lines.flatMap((line) => {
    const [, status, uuid, key = ""] = /^([01]) (\S+) (.*)$/s.exec(line) ?? [];
    return isKey(key) ? [{ key, uuid, isPresent: status === "1" }] : [];
  });
}

function namesIn(folder: string): string[] {
  return ignoring(["ENOENT", "ENOTDIR", "EACCES"], () => readdirSync(folder)) ?? [];
}
