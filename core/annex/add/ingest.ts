// A file is never absent from the work tree: its content is linked or copied into the annex, and only then replaced.
import {
  constants,
  copyFileSync,
  linkSync,
  lstatSync,
  type PathLike,
  renameSync,
  type Stats,
  symlinkSync,
} from "node:fs";
import { UserError } from "../../cli/errors.ts";
import { hasCode, ignoring } from "../../platform/errno.ts";
import { temporarySibling } from "../../store/atomic_write.ts";
import { remove } from "../../store/files.ts";
import { exact } from "../git/bytes.ts";
import { linkTarget } from "../keys/pointer.ts";
import { annexFolder, hasObject, installObject } from "../objects.ts";
import type { Repository } from "../repository.ts";

const CANNOT_LINK = ["EXDEV", "EPERM", "ENOTSUP", "ENOSYS", "EMLINK", "EACCES"];

/** Moves content from the work tree into the annex. */
export class Ingester {
  private readonly temporary: string;

  constructor(private readonly repo: Repository) {
    this.temporary = temporarySibling(`${annexFolder(repo, "othertmp")}/add`);
  }

  /** Stores the content that had `key` when the file looked like `seen`. A locked file then becomes a link. */
  store(path: string, seen: Stats, key: string, isUnlocked: boolean): void {
    const { repo, temporary } = this;
    const source = exact(repo.absolute(path));
    try {
      const isNew = !hasObject(repo, key);
      // Through another hard link the content could be changed later.
      const isShared = isNew && !isUnlocked && seen.nlink === 1 && linked(source, temporary);
      if (isNew && !isShared) copyFileSync(source, temporary, constants.COPYFILE_FICLONE);
      if (!isSame(seen, lstatSync(source))) throw new UserError("it changed while it was being added; add it again");
      if (isNew) installObject(repo, key, temporary);
      if (!isUnlocked) this.replaceWithLink(path, key);
    } catch (error) {
      remove(temporary);
      throw error;
    }
  }

  /** Puts the link to a key's content at `path`, in one step. */
  replaceWithLink(path: string, key: string): void {
    const full = this.repo.absolute(path);
    const replace = (temporary: string) => {
      symlinkSync(exact(linkTarget(path, key)), exact(temporary));
      try {
        renameSync(exact(temporary), exact(full));
      } catch (error) {
        remove(temporary);
        throw Object.assign(error as Error, { path });
      }
    };
    try {
      replace(this.temporary);
    } catch (error) {
      if (!hasCode(error, "EXDEV")) throw error;
      replace(temporarySibling(full));
    }
  }
}

function linked(source: PathLike, target: string): boolean {
  return ignoring(CANNOT_LINK, () => (linkSync(source, target), true)) ?? false;
}

function isSame(a: Stats, b: Stats): boolean {
  return a.ino === b.ino && a.size === b.size && a.mtimeMs === b.mtimeMs;
}
