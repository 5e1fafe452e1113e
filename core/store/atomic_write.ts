import { closeSync, fchmodSync, fsyncSync, openSync } from "node:fs";
import { dirname, join } from "@std/path";
import { writeAll } from "../platform/descriptors.ts";
import { ignoring } from "../platform/errno.ts";
import { folders } from "../platform/folders/mod.ts";
import { remove } from "./files.ts";

/** How a file is written. */
export interface WriteOptions {
  /** The exact permissions. Without them the umask decides. */
  mode?: number;
  /** False skips the flush to disk: right for caches, which can be rebuilt. */
  durable?: boolean;
}

/** An unused name in the same folder as `path`, so that a rename onto it is atomic. */
export function temporarySibling(path: string): string {
  return join(dirname(path), `.tmp-${process.pid}-${Math.random().toString(36).slice(2, 12)}`);
}

/** A file that appears whole at `commit`, or not at all. */
export class AtomicFile {
  private readonly temporary: string;
  private fd: number | undefined;

  constructor(readonly path: string, private readonly options: WriteOptions = {}) {
    this.temporary = temporarySibling(path);
    this.step(() => {
      // "wx" refuses a link that someone planted under the temporary name.
      this.fd = openSync(this.temporary, "wx", options.mode);
      if (options.mode !== undefined) fchmodSync(this.fd, options.mode);
    });
  }

  write(data: string | Uint8Array): void {
    this.step(() => writeAll(this.fd!, data));
  }

  commit(): void {
    const { durable = true } = this.options;
    this.step(() => {
      if (durable) fsyncSync(this.fd!);
      this.close();
      folders.replace(this.temporary, this.path);
      if (durable) folders.sync(dirname(this.path));
    });
  }

  /** Drops what was written. After `commit` it does nothing. */
  discard(): void {
    this.close();
    ignoring(["EACCES", "ENAMETOOLONG", "ELOOP"], () => remove(this.temporary));
  }

  private close(): void {
    const { fd } = this;
    if (fd === undefined) return;
    this.fd = undefined;
    closeSync(fd);
  }

  private step(action: () => void): void {
    try {
      action();
    } catch (error) {
      this.discard();
      // The user knows the file by its real name.
      throw Object.assign(error as Error, { path: this.path });
    }
  }
}

/** Replaces a file so that readers, and a crash, see either the old content or the new. */
export function writeFileAtomic(path: string, data: string | Uint8Array, options?: WriteOptions): void {
  const file = new AtomicFile(path, options);
  file.write(data);
  file.commit();
}
