import { Buffer } from "node:buffer";
import { closeSync, constants, fstatSync, openSync, readSync, type Stats } from "node:fs";
import { UserError } from "../../../cli/errors.ts";
import { isGzip } from "../../reading/read_log.ts";

const COMPRESSED_CHUNK_BYTES = 1 << 16;
let scratch = Buffer.alloc(0);

/** The part of a gzip stream that is at hand: `bytes` start at `start`. */
interface Inflation {
  chunks: AsyncGenerator<Uint8Array>;
  start: number;
  bytes: Buffer;
}

/** An open log, plain or gzipped. Positions count its content, so they stay right when a log is compressed. */
export class OpenLog {
  /** As they were when it was opened. */
  readonly facts: Stats;
  readonly isCompressed: boolean;
  /** Why its content ends early, if it does. */
  damage?: string;
  private fd?: number;
  private inflation?: Inflation;

  constructor(readonly path: string) {
    // Opening a named pipe would wait for a writer.
    this.fd = openSync(path, constants.O_RDONLY | (constants.O_NONBLOCK ?? 0));
    try {
      this.facts = fstatSync(this.fd);
      if (!this.facts.isFile()) throw new UserError(this.facts.isDirectory() ? "is a folder" : "not a regular file");
      this.isCompressed = isGzip(this.readStored(0, 2));
    } catch (error) {
      this.close();
      throw error;
    }
  }

  factsNow(): Stats {
    return fstatSync(this.fd!);
  }

  /** Fewer bytes than `length` mean the end. They are valid until the next read of any log. */
  async read(position: number, length: number): Promise<Buffer> {
    if (!this.isCompressed) return this.readStored(position, length);
    if (!this.inflation || this.inflation.start > position) {
      this.rest();
      const { gunzipped } = await import("../../reading/gzip.ts");
      this.inflation = { chunks: gunzipped(this.storedChunks()), start: 0, bytes: Buffer.alloc(0) };
    }
    const held = this.inflation;
    while (held.start + held.bytes.length < position + length) {
      const chunk = await this.nextChunk(held);
      if (!chunk) break;
      const passed = Math.min(position - held.start, held.bytes.length);
      held.bytes = Buffer.concat([held.bytes.subarray(passed), chunk]);
      held.start += passed;
    }
    return held.bytes.subarray(position - held.start, position - held.start + length);
  }

  /** The length of the content. For a compressed log that means inflating all of it. */
  async length(): Promise<number> {
    if (!this.isCompressed) return this.factsNow().size;
    await this.read(Number.MAX_SAFE_INTEGER - 1, 1);
    return this.inflation!.start + this.inflation!.bytes.length;
  }

  /** Frees the memory that inflating takes. */
  rest(): void {
    this.inflation?.chunks.return(undefined).catch(() => {});
    this.inflation = undefined;
  }

  close(): void {
    this.rest();
    if (this.fd !== undefined) closeSync(this.fd);
    this.fd = undefined;
  }

  private readStored(position: number, length: number): Buffer {
    if (scratch.length < length) scratch = Buffer.allocUnsafe(length);
    return scratch.subarray(0, readSync(this.fd!, scratch, 0, length, position));
  }

  private *storedChunks(): Generator<Uint8Array> {
    for (let position = 0; this.fd !== undefined;) {
      const chunk = Buffer.allocUnsafe(COMPRESSED_CHUNK_BYTES);
      const length = readSync(this.fd, chunk, 0, chunk.length, position);
      if (length === 0) return;
      position += length;
      yield chunk.subarray(0, length);
    }
  }

  private async nextChunk({ chunks }: Inflation): Promise<Uint8Array | undefined> {
    try {
      return (await chunks.next()).value;
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
      this.damage = error.message;
    }
  }
}
