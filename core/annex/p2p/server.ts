import { describeError, isExpected, UserError } from "../../cli/errors.ts";
import { reportError } from "../../cli/output.ts";
import type { RepositoryStore } from "../remotes/repository_store.ts";
import { BadContent, checkKey, fileSource, isContentOf } from "../transfer/content.ts";
import { type Channel, ConnectionError, parseCount } from "./channel.ts";
import { PROTOCOL_VERSION, VERIFY } from "./connection.ts";

/** What a client may do beside reading. */
export type Access = "read-only" | "append-only" | "read-write";

const RECORD_EVERY_MS = 60_000;

/** The server's end of git-annex's P2P protocol. */
export class Server {
  /** Whether content was received or removed. */
  hasChanged = false;
  private version = 0;

  constructor(
    private readonly channel: Channel,
    private readonly store: RepositoryStore,
    private readonly access: Access,
  ) {}

  /** Answers requests until the client leaves. */
  async serve(): Promise<void> {
    const { channel, store } = this;
    await channel.send("AUTH-SUCCESS", store.uuid);
    let recordedAt = performance.now();
    for (let message; (message = await channel.receive()) && message.verb !== "ERROR";) {
      try {
        await this.answer(message.verb, message.rest);
      } catch (error) {
        if (error instanceof ConnectionError || !isExpected(error)) throw error;
        await channel.send("ERROR", describeError(error).replace(/[\r\n]+/g, " "));
      }
      if (performance.now() - recordedAt < RECORD_EVERY_MS) continue;
      await store.flush();
      recordedAt = performance.now();
    }
  }

  private async answer(verb: string, rest: string): Promise<void> {
    switch (verb) {
      case "VERSION":
        this.version = Math.min(parseCount(rest), PROTOCOL_VERSION);
        return this.channel.send("VERSION", this.version);
      case "CHECKPRESENT":
        return this.reply(await this.store.has(rest) && !this.store.isBeingDropped(rest));
      case VERIFY:
        return this.reply(await this.store.has(rest) && await isContentOf(rest, this.store.sources(rest)[0]));
      case "LOCKCONTENT":
        return this.lock(rest);
      case "REMOVE":
        return this.remove(checkKey(rest));
      case "PUT":
        return this.put(checkKey(rest.slice(rest.indexOf(" ") + 1)));
      case "GET": {
        const [offset, , ...key] = rest.split(" ");
        return this.get(key.join(" "), parseCount(offset));
      }
      default:
        throw new UserError("unknown command");
    }
  }

  private async lock(key: string): Promise<void> {
    const hold = await this.store.hold(key);
    try {
      await this.reply(hold?.isLocked === true);
      // git-annex itself takes any message, or the end of the connection, for UNLOCKCONTENT.
      if (hold?.isLocked) await this.channel.receive();
    } finally {
      await hold?.release();
    }
  }

  private async remove(key: string): Promise<void> {
    if (this.access !== "read-write") throw new UserError(`this repository is ${this.access}; removal denied`);
    await this.reply(await this.succeeds(() => this.store.remove(key, () => Promise.resolve())));
  }

  private async put(key: string): Promise<void> {
    const { channel, version } = this;
    if (this.access === "read-only") throw new UserError("this repository is read-only; write access denied");
    let hasAsked = false;
    async function* read(offset: number): AsyncGenerator<Uint8Array> {
      hasAsked = true;
      await channel.send("PUT-FROM", offset);
      const chunks = channel.bytes(parseCount((await channel.expect("DATA")).rest));
      let isValid = true;
      try {
        for (let next; !(next = await chunks.next()).done;) yield next.value;
      } finally {
        // After a failure, such as a full disk, the rest must still be read for the next request to be understood.
        while (!(await chunks.next()).done);
        isValid = version < 1 || (await channel.expect("VALID", "INVALID")).verb === "VALID";
      }
      if (!isValid) throw new BadContent("the content changed while it was sent");
    }
    const isStored = await this.succeeds(() => this.store.put(key, { read }), () => hasAsked);
    await (hasAsked ? this.reply(isStored) : channel.send("ALREADY-HAVE"));
  }

  private async get(key: string, offset: number): Promise<void> {
    const { channel } = this;
    const path = this.store.locate(key);
    const source = path === undefined ? undefined : fileSource(path);
    if (source) await channel.sendData(Math.max(0, source.size! - offset), source.read(offset));
    else await channel.send("DATA", 0);
    if (this.version >= 1) await channel.send(source ? "VALID" : "INVALID");
    await channel.expect("SUCCESS", "FAILURE");
  }

  /** Runs a change. Where the protocol has only `FAILURE` for an answer, the cause goes to stderr. */
  private async succeeds(change: () => Promise<void>, expectsVerdict = () => true): Promise<boolean> {
    try {
      await change();
      return this.hasChanged = true;
    } catch (error) {
      if (error instanceof ConnectionError || !isExpected(error) || !expectsVerdict()) throw error;
      reportError(describeError(error));
      return false;
    }
  }

  private reply(isSuccess: boolean): Promise<void> {
    return this.channel.send(isSuccess ? "SUCCESS" : "FAILURE");
  }
}
