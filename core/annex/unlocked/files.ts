// git holds a pointer for an unlocked file. The work tree has the content while the repository does, else the pointer.
import {
  chmodSync,
  constants,
  copyFileSync,
  lstatSync,
  readFileSync,
  renameSync,
  type Stats,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { UserError } from "../../cli/errors.ts";
import { warn } from "../../cli/output.ts";
import { hasCode, unlessMissing } from "../../platform/errno.ts";
import { temporarySibling } from "../../store/atomic_write.ts";
import { remove } from "../../store/files.ts";
import { decodeBytes, encodeBytes, exact } from "../git/bytes.ts";
import { stageEntries } from "../git/staging.ts";
import { formatPointer, linkTarget, MAX_POINTER_BYTES, parsePointer } from "../keys/pointer.ts";
import type { Workspace } from "../remotes/workspace.ts";
import type { Repository } from "../repository.ts";
import { isCopyOf } from "../transfer/content.ts";
import { type Admission, checkSpace } from "../transfer/receive.ts";
import { refreshIndex, stagedPointers } from "./staged.ts";

/** Changes annexed files in the work tree, each in one step, and never one that the user has modified. */
export class UnlockedFiles {
  private known?: Map<string, string[]>;

  constructor(
    private readonly repo: Repository,
    private readonly workspace: Workspace,
    private readonly admission: Admission,
  ) {}

  /** The unlocked files of each key, as staged when first asked. */
  byKey(): ReadonlyMap<string, string[]> {
    if (this.known) return this.known;
    this.known = new Map();
    for (const { key, path } of stagedPointers(this.repo)) {
      if (!this.known.has(key)) this.known.set(key, []);
      this.known.get(key)!.push(path);
    }
    return this.known;
  }

  /** Makes `byKey` read git's index again. */
  forget(): void {
    this.known = undefined;
  }

  /** Whether a locked file is a text file that names its link's target, as git writes it where there are no links. */
  isStandIn(path: string, key: string): boolean {
    return this.repo.config.boolean("core.symlinks") === false && !this.byKey().get(key)?.includes(path);
  }

  /** Those files of a key that hold its pointer. */
  pointersTo(key: string): [string, Stats][] {
    return (this.byKey().get(key) ?? []).flatMap((path) => {
      const seen = this.inspect(path);
      return seen && this.pointerAt(path, seen) === key ? [[path, seen] as [string, Stats]] : [];
    });
  }

  /** Gives the pointer to those files of a key that equal `content`. */
  empty(key: string, content: string): void {
    for (const path of this.byKey().get(key) ?? []) {
      const seen = this.inspect(path);
      if (seen?.isFile() && isCopyOf(this.repo.absolute(path), content, key)) this.writePointer(path, seen, key);
    }
  }

  /** What is at a path; undefined when nothing is, or when a link among its folders leads elsewhere. */
  inspect(path: string): Stats | undefined {
    return isPlainPath(this.repo, path) ? unlessMissing(() => lstatSync(exact(this.repo.absolute(path)))) : undefined;
  }

  /** The key, if the file is a pointer, or stands in for a link where the file system has none. */
  pointerAt(path: string, seen: Stats): string | undefined {
    if (!seen.isFile() || seen.size > MAX_POINTER_BYTES) return undefined;
    return parsePointer(decodeBytes(readFileSync(exact(this.repo.absolute(path)))));
  }

  writeContent(path: string, seen: Stats, object: string, isExecutable = false): void {
    checkSpace(this.repo.top!, lstatSync(exact(object)).size, this.admission);
    this.replace(path, seen, (temporary) => {
      copyFileSync(exact(object), temporary, constants.COPYFILE_FICLONE);
      chmodSync(temporary, modeOf(seen) | (isExecutable ? 0o111 & ~process.umask() : 0));
    });
  }

  writePointer(path: string, seen: Stats, key: string): void {
    this.replace(path, seen, (temporary) => {
      writeFileSync(temporary, encodeBytes(formatPointer(key)));
      chmodSync(temporary, modeOf(seen));
    });
  }

  writeLink(path: string, seen: Stats, key: string): void {
    this.replace(path, seen, (temporary) => symlinkSync(exact(linkTarget(path, key)), temporary));
  }

  /** Tells git that the files of these keys are unchanged. It would take their new size for a modification. */
  restage(keys: ReadonlySet<string>): void {
    if (![...keys].some((key) => this.byKey().has(key))) return;
    try {
      stageEntries(this.repo.git, stagedPointers(this.repo).filter(({ key }) => keys.has(key)));
      refreshIndex(this.repo);
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
      warn(`git status will show unlocked files as modified until they are added again: ${error.message}`);
    }
  }

  private replace(path: string, seen: Stats, create: (temporary: string) => void): void {
    const target = this.repo.absolute(path);
    const through = (temporary: string) => {
      try {
        create(temporary);
        const now = lstatSync(exact(target));
        if (now.ino !== seen.ino || now.size !== seen.size || now.mtimeMs !== seen.mtimeMs) {
          throw new UserError(`${this.repo.shown(path)} changed meanwhile, and was left alone`);
        }
        renameSync(temporary, exact(target));
      } finally {
        remove(temporary);
      }
    };
    try {
      through(this.workspace.temporary());
    } catch (error) {
      if (!hasCode(error, "EXDEV")) throw error;
      through(temporarySibling(target));
    }
  }
}

/** Whether a path stays in the work tree: it avoids `..` and `.git`, and none of its folders is a link. */
export function isPlainPath(repo: Repository, path: string): boolean {
  const parts = path.split("/");
  if (parts.some((part) => /^(\.{0,2}|\.git[. ]*|git~1)$/i.test(part))) return false;
  return parts.slice(0, -1).every((_, at) => {
    const folder = repo.absolute(parts.slice(0, at + 1).join("/"));
    return unlessMissing(() => lstatSync(exact(folder)))?.isDirectory() ?? true;
  });
}

/** The permissions that a file keeps when it is rewritten. A link has none to keep. */
function modeOf(seen: Stats): number {
  return seen.isFile() ? seen.mode & 0o777 | 0o200 : 0o666 & ~process.umask();
}
