import type { Hash } from "node:crypto";
import { closeSync, openSync, type PathLike, readSync } from "node:fs";

let chunk: Uint8Array | undefined;

/** Feeds a file to a hash in flat memory, and returns its size. */
export function hashFile(path: PathLike, hash: Hash, onBytes?: (count: number) => void): number {
  chunk ??= new Uint8Array(1 << 20);
  const fd = openSync(path, "r");
  try {
    for (let size = 0;;) {
      const count = readSync(fd, chunk, 0, chunk.length, null);
      if (count === 0) return size;
      hash.update(chunk.subarray(0, count));
      size += count;
      onBytes?.(count);
    }
  } finally {
    closeSync(fd);
  }
}
