import { Buffer } from "node:buffer";
import { UserError } from "../../cli/errors.ts";
import { decodeBytes } from "../git/bytes.ts";

const HEADER = 4;
const LARGEST_PAYLOAD = 65_516;

/** Git's pkt-line framing: each packet starts with its length in four hex digits, and `0000` ends a list. */
export class Packets {
  private readonly buffer = Buffer.alloc(4 * (HEADER + LARGEST_PAYLOAD));
  private start = 0;
  private end = 0;

  /** `read` fills some of a buffer and says how much, 0 at the end. */
  constructor(
    private readonly read: (into: Uint8Array) => number,
    private readonly write: (data: string | Uint8Array) => void,
  ) {}

  /** Whether the input has ended between two packets. */
  isAtEnd(): boolean {
    return !this.fill(1);
  }

  /** The payloads up to the end of the list. Each is valid until the next is asked for. */
  *payloads(): Generator<Buffer> {
    for (;;) {
      const header = this.take(HEADER).toString("latin1");
      if (header === "0000") return;
      const length = /^[\da-f]{4}$/i.test(header) ? parseInt(header, 16) - HEADER : -1;
      if (length < 0) throw new UserError(`git sent '${header}' in place of a packet's length`);
      yield this.take(length);
    }
  }

  /** A list of text packets. */
  lines(): string[] {
    return Array.from(this.payloads(), (payload) => decodeBytes(payload).replace(/\n$/, ""));
  }

  /** Sends a list of text packets. */
  sendLines(...lines: string[]): void {
    this.write(`${lines.map((line) => `${header(Buffer.byteLength(line) + 1)}${line}\n`).join("")}0000`);
  }

  /** Sends content as a list of packets. */
  sendContent(chunks: Iterable<Uint8Array>): void {
    for (const chunk of chunks) {
      for (let at = 0; at < chunk.length; at += LARGEST_PAYLOAD) {
        const payload = chunk.subarray(at, at + LARGEST_PAYLOAD);
        this.write(Buffer.concat([Buffer.from(header(payload.length)), payload]));
      }
    }
    this.write("0000");
  }

  private take(length: number): Buffer {
    if (!this.fill(length)) throw new UserError("git stopped in the middle of a packet");
    this.start += length;
    return this.buffer.subarray(this.start - length, this.start);
  }

  private fill(length: number): boolean {
    if (this.end - this.start >= length) return true;
    this.buffer.copyWithin(0, this.start, this.end);
    [this.start, this.end] = [0, this.end - this.start];
    while (this.end < length) {
      const count = this.read(this.buffer.subarray(this.end));
      if (count === 0) return false;
      this.end += count;
    }
    return true;
  }
}

function header(payloadLength: number): string {
  return (payloadLength + HEADER).toString(16).padStart(HEADER, "0");
}
