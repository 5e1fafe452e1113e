import { closeSync, readSync } from "node:fs";

const CHUNK_BYTES = 1 << 18;

/** Reads a growing file piece by piece, in constant memory. It is opened anew each time, as it may be replaced. */
export class Tail {
  private readonly buffer = new Uint8Array(CHUNK_BYTES);
  private offset?: number;

  /** Reading starts `lastBytes` before the end. */
  constructor(
    private readonly open: () => { fd: number; size: number } | undefined,
    private readonly lastBytes = Infinity,
  ) {}

  /** Hands over what is new. A chunk is valid only during its call. */
  drain(take: (chunk: Uint8Array) => void): void {
    const file = this.open();
    if (!file) return;
    try {
      this.offset ??= Math.max(0, file.size - this.lastBytes);
      if (this.offset > file.size) this.offset = 0;
      while (this.offset < file.size) {
        const count = readSync(file.fd, this.buffer, 0, CHUNK_BYTES, this.offset);
        if (count === 0) break;
        this.offset += count;
        take(this.buffer.subarray(0, count));
      }
    } finally {
      closeSync(file.fd);
    }
  }
}
