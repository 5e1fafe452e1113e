// Commands reach the process that holds the state through files in its private folder, the same on every system.
// A request is named after its sender. It is answered in place, which works on a full disk, and then renamed.
import { readdirSync, readFileSync, renameSync } from "node:fs";
import { Buffer } from "node:buffer";
import { join } from "@std/path";
import { ignoring, unlessMissing } from "../../../platform/errno.ts";
import { formatIdentity, ownIdentity, parseIdentity, processes } from "../../../platform/processes/mod.ts";
import { writeFileAtomic } from "../../../store/atomic_write.ts";
import { remove } from "../../../store/files.ts";
import { PRIVATE_FILE, replaceFrom } from "../state/private_files.ts";

/** What can be asked. Asking twice does no harm, so a request may be repeated after a crash. */
export type Request =
  | { kind: "switch"; key: "collection" | "interfacestart"; isOn: boolean }
  | { kind: "endRun"; run: number }
  | { kind: "reported"; run: number; templates: string[]; cleans: boolean }
  | { kind: "checkpoint" | "refresh" | "read" | "reset" | "stop" };

/** What went wrong: `error` if the request failed, and `problems` of the configuration. */
export interface Answer {
  error?: string;
  problems?: string[];
}

/** A request that is waiting for its answer. */
export interface Received {
  request: Request;
  answer(answer: Answer): void;
}

/** A request that was sent. */
export interface Posted {
  answer(): Answer | undefined;
  withdraw(): void;
}

let sent = 0;

/** Leaves a request for whoever holds the state. */
export function post(folder: string, request: Request): Posted {
  const path = join(folder, `${formatIdentity(ownIdentity())}@${sent++}`);
  writeFileAtomic(`${path}.request`, JSON.stringify(request), { mode: PRIVATE_FILE, durable: false });
  return {
    answer: () => unlessMissing(() => JSON.parse(readFileSync(`${path}.answer`, "utf8"))),
    withdraw: () => [`${path}.request`, `${path}.answer`].forEach(remove),
  };
}

/** The next request of a sender that still lives. What dead ones left is removed. */
export function receive(folder: string): Received | undefined {
  for (const name of unlessMissing(() => readdirSync(folder)) ?? []) {
    const [sender, path] = [parseIdentity(name.split("@")[0]), join(folder, name)];
    if (!sender) continue;
    if (!processes.isRunning(sender)) remove(path);
    const text = name.endsWith(".request") ? unlessMissing(() => readFileSync(path, "utf8")) : undefined;
    if (text === undefined) continue;
    const answer = (reply: Answer): void => {
      const write = (content: Answer) => replaceFrom(path, 0, Buffer.from(JSON.stringify(content)), false) ?? true;
      const isWritten = [reply, { error: "the disk is too full for the answer" }]
        .some((content) => ignoring(["ENOSPC", "EDQUOT"], () => write(content)));
      if (!isWritten) remove(path);
      unlessMissing(() => renameSync(path, path.replace(/request$/, "answer")));
    };
    try {
      const request = JSON.parse(text);
      if (request.kind) return { request, answer };
    } catch (error) {
      if (!(error instanceof SyntaxError)) throw error;
    }
    answer({ error: "the daemon ended while it was answering; try again" });
  }
}
