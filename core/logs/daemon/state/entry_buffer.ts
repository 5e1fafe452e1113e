import { Buffer } from "node:buffer";

const FIRST_BYTES = 1 << 16;

/** Entries on their way to a segment. It is used again after each commit, so a flood of lines makes no garbage. */
export class EntryBuffer {
  length = 0;
  private room = Buffer.allocUnsafe(FIRST_BYTES);

  get bytes(): Uint8Array {
    return this.room.subarray(0, this.length);
  }

  /** Adds an entry whose message is a part of `source`. */
  add(prefix: Uint8Array, source: Buffer, start = 0, end: number = source.length): void {
    const needed = this.length + prefix.length + end - start + 1;
    if (needed > this.room.length) this.room = Buffer.concat([this.bytes], 2 * needed);
    const { room } = this;
    room.set(prefix, this.length);
    source.copy(room, this.length + prefix.length, start, end);
    room[needed - 1] = 0x0a;
    this.length = needed;
  }
}
