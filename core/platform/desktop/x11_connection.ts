// As much of the X11 protocol as owning a selection takes. All numbers go little-endian.
import { Buffer } from "node:buffer";
import { readFileSync } from "node:fs";
import { connect, type Socket } from "node:net";
import { homedir, hostname } from "node:os";
import { join } from "@std/path";
import { ignoring } from "../errno.ts";

const COOKIE = "MIT-MAGIC-COOKIE-1";
const REPLY = 1;

/** Bytes filled up to a multiple of four. */
function padded(bytes: Buffer): Buffer {
  return Buffer.concat([bytes], (bytes.length + 3) & ~3);
}

/** Numbers of 32 bits each. */
export function cards(...values: number[]): Buffer {
  return Buffer.from(Uint32Array.from(values).buffer);
}

/** The secret for a display. Each entry of the file is a family, then an address, a display, a method and data. */
function cookieFor(display: string): Buffer {
  const path = process.env.XAUTHORITY || join(homedir(), ".Xauthority");
  const file = ignoring(["ENOENT", "EACCES"], () => readFileSync(path)) ?? Buffer.alloc(0);
  const entries: Buffer[][] = [];
  for (let at = 2; at + 8 <= file.length; at += 2) {
    entries.push([0, 1, 2, 3].map(() => file.subarray(at + 2, at += 2 + file.readUInt16BE(at))));
  }
  const fitting = entries.filter(([, number, method]) => [display, ""].includes(`${number}`) && `${method}` === COOKIE);
  return (fitting.find(([address]) => `${address}` === hostname()) ?? fitting[0])?.[3] ?? Buffer.alloc(0);
}

/** A connection to an X server. */
export class X11Connection {
  root = 0;
  /** A resource id that this client may use. */
  ownId = 0;
  private unread = Buffer.alloc(0);
  private readonly chunks: AsyncIterator<Buffer>;
  private readonly events: Buffer[] = [];

  private constructor(private readonly socket: Socket) {
    this.chunks = socket[Symbol.asyncIterator]();
  }

  /** Connects to a display such as `:0` or `localhost:10.0`. */
  static async open(name: string): Promise<X11Connection> {
    const [, host, display] = /^(.*):(\d+)(?:\.\d+)?$/.exec(name) ?? [];
    if (display === undefined) throw new Error(`'${name}' is not the name of a display`);
    const isLocal = host === "" || host === "unix";
    const connection = new X11Connection(
      isLocal ? connect(`/tmp/.X11-unix/X${display}`) : connect(6000 + +display, host),
    );
    await connection.greet(cookieFor(display));
    return connection;
  }

  send(opcode: number, detail: number, ...parts: Buffer[]): void {
    const body = padded(Buffer.concat(parts));
    this.socket.write(Buffer.concat([cards(opcode | detail << 8 | (body.length / 4 + 1) << 16), body]));
  }

  /** Sends a request whose reply is one number. */
  async ask(opcode: number, ...parts: Buffer[]): Promise<number> {
    this.send(opcode, 0, ...parts);
    for (;;) {
      const message = await this.read(32);
      if (message[0] === REPLY) return message.readUInt32LE(8);
      if (message[0] === 0) throw new Error(`the X server answered with error ${message[1]}`);
      this.events.push(message);
    }
  }

  async nextEvent(): Promise<Buffer> {
    return this.events.shift() ?? await this.read(32);
  }

  private async greet(cookie: Buffer): Promise<void> {
    const method = Buffer.from(cookie.length > 0 ? COOKIE : "");
    const header = cards(0x6c | 11 << 16, method.length << 16, cookie.length);
    this.socket.write(Buffer.concat([header, padded(method), padded(cookie)]));
    const head = await this.read(8);
    if (head[0] !== REPLY) throw new Error("the X server refuses the connection");
    const setup = await this.read(head.readUInt16LE(6) * 4);
    const [vendorLength, formats] = [setup.readUInt16LE(16), setup[21]];
    this.ownId = setup.readUInt32LE(4);
    this.root = setup.readUInt32LE(32 + ((vendorLength + 3) & ~3) + 8 * formats);
  }

  private async read(length: number): Promise<Buffer> {
    while (this.unread.length < length) {
      const { done, value } = await this.chunks.next();
      if (done) throw new Error("the X server has closed the connection");
      this.unread = Buffer.concat([this.unread, value]);
    }
    const bytes = this.unread.subarray(0, length);
    this.unread = this.unread.subarray(length);
    return bytes;
  }
}
