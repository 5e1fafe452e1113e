import { UserError } from "../../cli/errors.ts";
import { keySize } from "../keys/key.ts";
import { parseCount } from "../p2p/channel.ts";
import { type Connection, VERIFY } from "../p2p/connection.ts";
import { BadContent, checkKey, type Source } from "../transfer/content.ts";
import type { Hold, Store } from "./store.ts";

/** A repository behind `git-annex-shell`. Each request at work has a connection, which the next one reuses. */
export class SshStore implements Store {
  readonly hidesBeforeRemoval = false;
  private readonly idle: Connection[] = [];
  private unreachable?: unknown;
  private canVerify = true;

  constructor(readonly name: string, readonly uuid: string, private readonly connect: () => Promise<Connection>) {}

  has(key: string): Promise<boolean> {
    return this.using((connection) => ask(connection, "CHECKPRESENT", key));
  }

  sources(key: string): Source[] {
    return [{ read: (offset) => this.download(key, offset) }];
  }

  async verify(key: string): Promise<boolean | undefined> {
    if (!this.canVerify) return undefined;
    const { verb } = await this.using(async ({ channel }) => {
      await channel.send(VERIFY, checkKey(key));
      return channel.expect("SUCCESS", "FAILURE", "ERROR");
    });
    this.canVerify = verb !== "ERROR";
    return this.canVerify ? verb === "SUCCESS" : undefined;
  }

  async put(key: string, source: Source): Promise<void> {
    const size = source.size ?? keySize(key);
    if (size === undefined) throw new UserError("the size of the content is not known; get it first");
    const refusal = await this.using(async ({ channel, version }) => {
      // The empty word is the file's name, which only serves the other side's progress display.
      await channel.send("PUT", "", checkKey(key));
      const { verb, rest } = await channel.expect("PUT-FROM", "ALREADY-HAVE", "ERROR");
      if (verb !== "PUT-FROM") return verb === "ERROR" ? new UserError(rest) : undefined;
      const offset = Math.min(parseCount(rest), size);
      await channel.sendData(size - offset, source.read(offset));
      if (version >= 1) await channel.send("VALID");
      const isStored = (await channel.expect("SUCCESS", "FAILURE")).verb === "SUCCESS";
      return isStored ? undefined : new BadContent("the content was not accepted", rest !== "0");
    });
    if (refusal) throw refusal;
  }

  async hold(key: string): Promise<Hold | undefined> {
    const connection = await this.take();
    let isHeld = false;
    const step = async (again: boolean) => {
      const wasHeld = isHeld;
      isHeld = false;
      try {
        if (wasHeld) await connection.channel.send("UNLOCKCONTENT");
        isHeld = again && await ask(connection, "LOCKCONTENT", key);
      } catch (error) {
        await connection.close();
        if (again) throw error;
        return false;
      }
      if (!isHeld) this.idle.push(connection);
      return isHeld;
    };
    if (!await step(true)) return undefined;
    // While it holds a lock the server takes no other request, so locking anew is the one way to ask.
    return { isLocked: true, confirm: () => step(true), release: async () => void (isHeld && await step(false)) };
  }

  async remove(key: string, confirm: () => Promise<void>): Promise<void> {
    const isRemoved = await this.using(async (connection) => {
      await confirm();
      return ask(connection, "REMOVE", key);
    });
    if (!isRemoved) throw new UserError(`${this.name} refused to remove it; another process may be counting on it`);
  }

  async setAside(key: string): Promise<undefined> {
    await this.remove(key, () => Promise.resolve());
  }

  async close(): Promise<void> {
    await Promise.all(this.idle.splice(0).map((connection) => connection.close()));
  }

  private async *download(key: string, offset: number): AsyncGenerator<Uint8Array> {
    const connection = await this.take();
    const { channel, version } = connection;
    let isInStep = false;
    try {
      await channel.send("GET", offset, "", checkKey(key));
      const length = parseCount((await channel.expect("DATA")).rest);
      yield* channel.bytes(length);
      const isValid = version < 1 || (await channel.expect("VALID", "INVALID")).verb === "VALID";
      await channel.send(isValid ? "SUCCESS" : "FAILURE");
      isInStep = true;
      if (!isValid) throw length > 0 ? new BadContent("the content changed while it was sent") : notSent();
    } finally {
      if (isInStep) this.idle.push(connection);
      else await connection.close();
    }
  }

  private async using<T>(request: (connection: Connection) => Promise<T>): Promise<T> {
    const connection = await this.take();
    try {
      const answer = await request(connection);
      this.idle.push(connection);
      return answer;
    } catch (error) {
      await connection.close();
      throw error;
    }
  }

  private async take(): Promise<Connection> {
    if (this.idle.length > 0) return this.idle.pop()!;
    // One failure stands for all files, or each would wait for the same timeout.
    if (this.unreachable) throw this.unreachable;
    try {
      return await this.connect();
    } catch (error) {
      throw this.unreachable = error;
    }
  }
}

async function ask({ channel }: Connection, verb: string, key: string): Promise<boolean> {
  await channel.send(verb, checkKey(key));
  return (await channel.expect("SUCCESS", "FAILURE")).verb === "SUCCESS";
}

function notSent(): UserError {
  return new UserError("the content is not there, or is damaged");
}
