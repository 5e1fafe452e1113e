import { Buffer } from "node:buffer";
import { describeError, isExpected, UserError } from "../../cli/errors.ts";
import { decodeBytes, encodeBytes } from "../git/bytes.ts";

/** The peer went away or broke the protocol, so the connection cannot be used again. */
export class ConnectionError extends UserError {}

/** One line of the P2P protocol: a verb, and what follows its blank. */
export interface Message {
  verb: string;
  rest: string;
}

const LONGEST_LINE = 32 * 1024;
const NEWLINE = 0x0a;

/** The framing of git-annex's P2P protocol: lines, and runs of bytes whose length a line announced. */
export class Channel {
  private unread: Uint8Array = new Uint8Array(0);

  /** `input` gives undefined at the end. A chunk need only stay valid until the next is asked for. */
  constructor(
    private readonly input: () => Promise<Uint8Array | undefined> | Uint8Array | undefined,
    readonly write: (data: Uint8Array) => Promise<void> | void,
  ) {}

  async send(...words: (string | number)[]): Promise<void> {
    await this.write(encodeBytes(`${words.join(" ")}\n`));
  }

  /** The next message; undefined when the peer has closed the connection. */
  async receive(): Promise<Message | undefined> {
    let line = Buffer.alloc(0);
    while (await this.fill()) {
      const end = this.unread.indexOf(NEWLINE);
      line = Buffer.concat([line, this.take(end < 0 ? this.unread.length : end + 1)]);
      if (line.length > LONGEST_LINE) throw new ConnectionError("the peer sent a line that is too long");
      if (end < 0) continue;
      const [, verb, rest] = /^([^ ]*?)(?: (.*?))?\r?\n$/s.exec(decodeBytes(line))!;
      return { verb, rest: rest ?? "" };
    }
    return undefined;
  }

  /** The next message, which must have one of these verbs. An `ERROR` from the peer is thrown as a `UserError`. */
  async expect(...verbs: string[]): Promise<Message> {
    const message = await this.receive();
    if (!message) throw new ConnectionError("the connection was closed");
    if (verbs.includes(message.verb)) return message;
    if (message.verb === "ERROR") throw new UserError(message.rest);
    const start = `${message.verb} ${message.rest}`.trim().slice(0, 80);
    throw new ConnectionError(`the peer sent '${start}' in place of ${verbs.join(" or ")}`);
  }

  /** The next `length` bytes, as they arrive. */
  async *bytes(length: number): AsyncGenerator<Uint8Array> {
    for (let left = length; left > 0;) {
      if (!await this.fill()) throw new ConnectionError("the connection was closed during the transfer");
      const chunk = this.take(left);
      left -= chunk.length;
      yield chunk;
    }
  }

  /** Sends a `DATA` message. Content of another length than announced leaves no way but to close the connection. */
  async sendData(length: number, chunks: AsyncIterable<Uint8Array>): Promise<void> {
    await this.send("DATA", length);
    let left = length;
    try {
      for await (const chunk of chunks) {
        left -= chunk.length;
        if (left < 0) break;
        await this.write(chunk);
      }
    } catch (error) {
      throw isExpected(error) ? new ConnectionError(describeError(error)) : error;
    }
    if (left !== 0) throw new ConnectionError("the content changed while it was sent");
  }

  private async fill(): Promise<boolean> {
    while (this.unread.length === 0) {
      const chunk = await this.input();
      if (!chunk) return false;
      this.unread = chunk;
    }
    return true;
  }

  private take(most: number): Uint8Array {
    const taken = this.unread.subarray(0, most);
    this.unread = this.unread.subarray(taken.length);
    return taken;
  }
}

/** A length, offset or version in a message. */
export function parseCount(text: string): number {
  if (/^\d{1,15}$/.test(text)) return Number(text);
  throw new ConnectionError(`the peer sent '${text.slice(0, 80)}' in place of a number`);
}
