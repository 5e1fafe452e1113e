// Among opsbox processes, a lock on each key keeps a counted copy from being dropped. git-annex uses fcntl locks, which
// JavaScript can see but not take. Two further rules make up for that:
// - Content is hidden before the other copies are confirmed. Whoever counted it earlier still shows as a lock, or has
//   already removed a copy that the confirmation then misses. Whoever comes later does not find it.
// - A counted copy gets a second link, and is put back if git-annex removed it meanwhile.
import { closeSync, existsSync, fsyncSync, linkSync, openSync, renameSync, unlinkSync } from "node:fs";
import { dirname } from "@std/path";
import { UserError } from "../../cli/errors.ts";
import { ignoring, unlessMissing } from "../../platform/errno.ts";
import { folders } from "../../platform/folders/mod.ts";
import { recordLocks } from "../../platform/record_locks/mod.ts";
import { ensureDir } from "../../store/files.ts";
import { isLockedAlone, tryLock, tryShareLock, withLock } from "../../store/lock.ts";
import { exact } from "../git/bytes.ts";
import { keySize, keyToFileName } from "../keys/key.ts";
import { checkKey, fileSource, type Source } from "../transfer/content.ts";
import { type Admission, receive } from "../transfer/receive.ts";
import type { Hold, Store } from "./store.ts";
import { NO_SPACE, READ_ONLY, Workspace } from "./workspace.ts";

const SMALL_BYTES = 1 << 18;
const RIVAL_TRANSFER_WAIT_MS = 10_000;
const CANNOT_LINK = [...READ_ONLY, ...NO_SPACE, "ENOENT", "ENOTSUP", "ENOSYS", "EXDEV", "EMLINK", "EINVAL", "EISDIR"];

/** A store on a file system of this machine. */
export abstract class DiskStore implements Store {
  readonly hidesBeforeRemoval = true;
  readonly workspace: Workspace;

  /** `scratch` is a folder of opsbox's own, on the same file system as the content. */
  constructor(
    readonly name: string,
    readonly uuid: string,
    private readonly scratch: string,
    readonly admission: Admission,
  ) {
    this.workspace = new Workspace(scratch);
  }

  /** Where a key's content is, if it is here. */
  abstract locate(key: string): string | undefined;
  /** Moves a finished file into place. */
  abstract install(key: string, path: string): void;
  /** Moves content out of its place. */
  protected abstract takeOut(key: string, destination: string): void;
  /** The folder for unfinished transfers, or for bad content. */
  protected abstract folderFor(purpose: "tmp" | "bad"): string;

  /** Hears that a drop is final, while the content is still at `path`. */
  protected dropped(_key: string, _path: string): void {}

  has(key: string): Promise<boolean> {
    return Promise.resolve(this.locate(key) !== undefined);
  }

  sources(key: string): Source[] {
    const path = this.locate(key);
    if (!path) throw new UserError("the content is not there");
    return [fileSource(path)];
  }

  async put(key: string, source: Source): Promise<void> {
    const through = async (partial: string) => {
      if (this.locate(key)) return;
      await receive(key, source, partial, this.admission);
      this.install(key, partial);
    };
    const shared = this.partialPath(key);
    if ((keySize(key) ?? Infinity) > SMALL_BYTES || existsSync(exact(shared))) return this.withPartial(key, through);
    // The lock would cost more than the transfer, so small content takes a file of this process's own.
    const own = this.workspace.temporary();
    try {
      await through(own);
    } catch (error) {
      if (existsSync(own)) await this.withPartial(key, (partial) => renameSync(own, exact(partial)));
      throw error;
    }
  }

  /** Runs `action` with the sole use of the file that holds a key's unfinished transfer. */
  async withPartial<T>(key: string, action: (path: string) => T | Promise<T>): Promise<T> {
    return await withLock(this.lockPath("receiving", key), () => action(this.partialPath(key)), RIVAL_TRANSFER_WAIT_MS);
  }

  hold(key: string): Promise<Hold | undefined> {
    const path = this.locate(key);
    if (!path) return Promise.resolve(undefined);
    flushToDisk(path);
    const lock = ignoring([...READ_ONLY, ...NO_SPACE], () => tryShareLock(this.lockPath("locks", key)) ?? "refused");
    if (lock === "refused") return Promise.resolve(undefined);
    const link = lock && this.secondLink(key, path);
    const isSafe = () => foreignLock(path) !== "exclusive" && existsSync(exact(path));
    const release = () => {
      if (link) this.restore(key, link);
      lock?.release();
      return Promise.resolve();
    };
    if (!isSafe()) {
      if (link) unlinkSync(exact(link));
      lock?.release();
      return Promise.resolve(undefined);
    }
    return Promise.resolve({ isLocked: lock !== undefined, confirm: () => Promise.resolve(isSafe()), release });
  }

  /** Whether some process is about to drop a key's content. */
  isBeingDropped(key: string): boolean {
    const path = this.locate(key);
    return isLockedAlone(`${this.scratch}/locks/${keyToFileName(key)}`) ||
      (!!path && foreignLock(path) === "exclusive");
  }

  async remove(key: string, confirm: () => Promise<void>): Promise<void> {
    const lock = tryLock(this.lockPath("locks", key));
    if (!lock) throw new UserError("another process is counting on this copy, or dropping it; try again");
    try {
      const path = this.locate(key);
      if (!path) return;
      const hidden = this.workspace.aside(key);
      refuseForeignLock(path);
      try {
        this.takeOut(key, hidden);
        refuseForeignLock(path, hidden);
        await confirm();
        this.dropped(key, hidden);
        unlinkSync(exact(hidden));
      } catch (error) {
        if (existsSync(exact(hidden))) this.restore(key, hidden);
        throw error;
      }
    } finally {
      lock.release();
    }
  }

  /** An unused name for a key's bad content. */
  badPath(key: string): string {
    const first = `${this.folderFor("bad")}/${keyToFileName(checkKey(key))}`;
    let path = first;
    for (let count = 1; existsSync(exact(path)); count++) path = `${first}.${count}`;
    return path;
  }

  setAside(key: string): Promise<string> {
    const path = this.badPath(key);
    this.takeOut(key, path);
    return Promise.resolve(path);
  }

  close(): Promise<void> {
    this.workspace.close();
    return Promise.resolve();
  }

  /** Finishes what killed processes left. A subclass calls this once it is ready. */
  protected recover(): void {
    this.workspace.recover((key, path) => this.restore(key, path));
  }

  private restore(key: string, path: string): void {
    if (!this.locate(key)) this.install(key, path);
    else unlessMissing(() => unlinkSync(exact(path)));
  }

  private secondLink(key: string, path: string): string | undefined {
    return ignoring([...CANNOT_LINK, "EEXIST"], () => {
      const link = this.workspace.aside(key);
      linkSync(exact(path), exact(link));
      return link;
    });
  }

  private partialPath(key: string): string {
    return `${this.folderFor("tmp")}/${keyToFileName(checkKey(key))}`;
  }

  private lockPath(kind: string, key: string): string {
    ensureDir(`${this.scratch}/${kind}`);
    return `${this.scratch}/${kind}/${keyToFileName(checkKey(key))}`;
  }
}

/** git-annex locks a file beside the content, or in repositories before version 10 the content itself. */
function foreignLock(path: string, content = path): "none" | "shared" | "exclusive" {
  // It removes that file after use, so where locks cannot be seen the file stands for one.
  const beside = existsSync(exact(`${path}.lck`)) ? recordLocks.lockOn(exact(`${path}.lck`)) ?? "exclusive" : "none";
  return beside !== "none" ? beside : recordLocks.lockOn(exact(content)) ?? "none";
}

function refuseForeignLock(path: string, content = path): void {
  if (foreignLock(path, content) !== "none") throw new UserError(`git-annex has locked ${path}; try again`);
}

/** A copy that is only in the page cache would not survive the power cut that follows a drop. */
function flushToDisk(path: string): void {
  ignoring([...READ_ONLY, "ENOENT", "EINVAL", "ENOTSUP", "EBADF"], () => {
    const fd = openSync(exact(path), "r");
    try {
      fsyncSync(fd);
    } finally {
      closeSync(fd);
    }
    folders.sync(dirname(path));
  });
}
