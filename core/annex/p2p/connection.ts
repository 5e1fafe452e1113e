import { spawn } from "node:child_process";
import { UserError } from "../../cli/errors.ts";
import { warn } from "../../cli/output.ts";
import { Channel, ConnectionError, parseCount } from "./channel.ts";

/** The highest version of the protocol that both roles speak. */
export const PROTOCOL_VERSION = 1;

/** Asks a server to check content against its key. git-annex answers with an `ERROR`, and carries on. */
export const VERIFY = "OPSBOX-VERIFY";

/** The client's end of a session with `git-annex-shell p2pstdio`. */
export interface Connection {
  channel: Channel;
  version: number;
  /** Ends the session, and waits until the server has recorded its changes. */
  close(): Promise<void>;
}

/** Starts a server with these words, and checks that it serves the repository `uuid`. */
export async function connect(name: string, [program, ...words]: string[], uuid: string): Promise<Connection> {
  const child = spawn(program, words, { stdio: "pipe", windowsHide: true });
  let complaints: string | undefined = "";
  child.stderr.setEncoding("utf8").on("data", (text: string) => {
    if (complaints === undefined) warn(`${name}: ${text.trim()}`);
    else complaints = (complaints + text).slice(-2000);
  });
  // A connection's master process, or a proxy, may keep stderr open long after the session.
  const ended = new Promise<void>((resolve) => {
    child.on("error", () => resolve()).on("close", () => resolve()).on("exit", () => setTimeout(resolve, 200));
  });
  child.stdin.on("error", () => {});
  const input = child.stdout[Symbol.asyncIterator]();
  const channel = new Channel(
    () => input.next().then(({ value }) => value, () => undefined),
    (data) =>
      new Promise((resolve, reject) => {
        child.stdin.write(
          data,
          (error) => error ? reject(new ConnectionError("the connection was closed")) : resolve(),
        );
      }),
  );
  const close = async () => {
    child.stdin.end();
    // A server that is still sending has to be told that nobody listens.
    await input.next().catch(() => {});
    child.stdout.destroy();
    await ended;
  };
  try {
    const { rest: served } = await channel.expect("AUTH-SUCCESS");
    if (served !== uuid) throw new UserError(`expected the repository ${uuid}, but found ${served}`);
    await channel.send("VERSION", PROTOCOL_VERSION);
    const version = parseCount((await channel.expect("VERSION")).rest);
    complaints = undefined;
    return { channel, version, close };
  } catch (error) {
    await close();
    throw complaints?.trim() ? new ConnectionError(complaints.trim()) : error;
  }
}
