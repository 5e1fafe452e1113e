import { Buffer } from "node:buffer";
import { closeSync, openSync, readSync } from "node:fs";
import { writeAll } from "../../platform/descriptors.ts";
import { temporarySibling } from "../../store/atomic_write.ts";
import { remove } from "../../store/files.ts";
import { decodeBytes, exact } from "../git/bytes.ts";
import { MAX_POINTER_BYTES, parsePointer } from "../keys/pointer.ts";
import { annexFolder } from "../objects.ts";
import type { Repository } from "../repository.ts";
import { readChunksSync } from "../transfer/content.ts";

const MOST_IN_MEMORY = 4 << 20;

/** Keeps what git sends, since all of it must be read before any answer: in memory while it is small, else in a file. */
export class Spool {
  size = 0;
  private parts: Buffer[] = [];
  private file?: { path: string; fd?: number };

  constructor(private readonly repo: Repository) {}

  /** Takes all chunks, and says whether they equal the file `twin`. While they do, nothing is kept. */
  fill(chunks: Iterable<Buffer>, twin?: string): boolean {
    const fd = twin === undefined ? undefined : openSync(exact(twin), "r");
    let matched = 0;
    let isEqual = fd !== undefined;
    const continuesWith = (chunk: Buffer, length = chunk.length) => {
      const theirs = Buffer.allocUnsafe(length);
      return theirs.subarray(0, readSync(fd!, theirs, 0, length, matched)).equals(chunk);
    };
    const diverge = () => {
      isEqual = false;
      for (const chunk of readChunksSync(twin!)) {
        if (this.size === matched) break;
        this.append(chunk.subarray(0, matched - this.size));
      }
    };
    try {
      for (const chunk of chunks) {
        if (isEqual && !continuesWith(chunk)) diverge();
        if (isEqual) matched += chunk.length;
        else this.append(chunk);
      }
      if (isEqual && !continuesWith(Buffer.alloc(0), 1)) diverge();
      return isEqual;
    } finally {
      if (fd !== undefined) closeSync(fd);
    }
  }

  /** The key, if the content is a pointer. */
  pointer(): string | undefined {
    return this.size <= MAX_POINTER_BYTES ? parsePointer(decodeBytes(Buffer.concat(this.parts))) : undefined;
  }

  chunks(): Iterable<Buffer> {
    return this.file ? readChunksSync(this.file.path) : this.parts;
  }

  /** A finished file with the content, which may be moved away. */
  toFile(): string {
    const { path } = this.spill();
    this.closeFile();
    return path;
  }

  discard(): void {
    this.closeFile();
    if (this.file) remove(this.file.path);
  }

  private append(chunk: Buffer): void {
    this.size += chunk.length;
    if (this.size <= MOST_IN_MEMORY) this.parts.push(Buffer.from(chunk));
    else writeAll(this.spill().fd!, chunk);
  }

  private spill(): { path: string; fd?: number } {
    if (this.file) return this.file;
    const path = temporarySibling(`${annexFolder(this.repo, "othertmp")}/filter`);
    this.file = { path, fd: openSync(path, "wx") };
    for (const part of this.parts.splice(0)) writeAll(this.file.fd!, part);
    return this.file;
  }

  private closeFile(): void {
    if (this.file?.fd === undefined) return;
    closeSync(this.file.fd);
    this.file.fd = undefined;
  }
}
