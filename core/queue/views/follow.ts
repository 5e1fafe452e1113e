import { constants } from "node:fs";
import { unlessRefused } from "../../cli/errors.ts";
import { info, print, write } from "../../cli/output.ts";
import { printable } from "../../text/terminal.ts";
import { untilOver } from "../actions/control.ts";
import { ownNamedJob } from "../actions/job_reference.ts";
import { readCatalog } from "../catalog.ts";
import { abortOnInterrupt } from "../exit_codes.ts";
import { isFinal, parseId } from "../job.ts";
import { Changes } from "../spool/events.ts";
import { findJobFolder, type JobFolder } from "../spool/job_folder.ts";
import type { Spool } from "../spool/spool.ts";
import { openCommon, openOwned } from "../spool/wary_files.ts";
import { currentJob } from "../status.ts";
import { ownerOf } from "./job_listings.ts";
import { Tail } from "./tail.ts";

const POLL_MS = 200;
const LAST_EVENTS = 20;
const LONGEST_EVENT = 1000;

/** `joblog`: the last events of all queues, and then each new one. Without following, all events. */
export async function followEvents(spool: Spool, follows: boolean): Promise<number> {
  abortOnInterrupt();
  const open = () => openCommon(spool.at("job.log"), constants.O_RDONLY);
  const tail = new Tail(open, follows ? 2 * LAST_EVENTS * LONGEST_EVENT : Infinity);
  const changes = new Changes(spool);
  const decoder = new TextDecoder();
  let unfinished = "";
  for (let shown = follows ? LAST_EVENTS : Infinity;; shown = Infinity) {
    tail.drain((chunk) => {
      const lines = (unfinished + decoder.decode(chunk, { stream: true })).split("\n");
      unfinished = lines.pop()!.slice(0, LONGEST_EVENT);
      // Anyone can write to this log.
      write(lines.slice(-shown).map((line) => `${printable(line)}\n`).join(""));
    });
    if (!follows) return 0;
    await changes.next(1000);
  }
}

/** `joblog -j`: the output of one job, until it is over. */
export async function followJob(spool: Spool, word: string, follows: boolean): Promise<number> {
  const named = ownNamedJob(spool, word, "read its output");
  const tail = outputOf(named.folder);
  if (follows) {
    if (named.job.state === "wait") info(`job ${named.job.id} waits in queue ${named.job.queue}`);
    await untilOver(spool, named, () => (tail.drain(write), POLL_MS));
  }
  tail.drain(write);
  return 0;
}

/** `joblog -q`: the output of whichever jobs of a queue run. Other users' jobs are only named. */
export async function followQueue(spool: Spool, queue: string, follows: boolean): Promise<number> {
  abortOnInterrupt();
  const changes = new Changes(spool);
  const open = new Map<number, { folder: JobFolder; tail?: Tail }>();
  const { jobs } = readCatalog(spool);
  const known = new Set(jobs.filter((job) => job.queue !== queue || isFinal(job.state)).map((job) => job.id));
  let speaking: number | undefined;
  let endsLine = true;
  const announce = (folder: JobFolder): void => {
    if (speaking === folder.id) return;
    speaking = folder.id;
    const owner = folder.isOwn ? "" : ` of ${ownerOf(folder)}; its output is private`;
    print(`${endsLine ? "" : "\n"}==> job ${folder.id}${owner} <==`);
    endsLine = true;
  };

  for (;; await changes.next(2 * POLL_MS)) {
    // A short job may come and go between two looks, so every new folder counts, not just those with a ticket.
    const ids = spool.names().map(parseId).filter((id) => id !== undefined).filter((id) => !known.has(id));
    for (const id of ids.sort((a, b) => a - b)) {
      known.add(id);
      const folder = unlessRefused(() => findJobFolder(spool, id));
      if (folder) open.set(id, { folder });
    }
    for (const [id, entry] of open) {
      const { folder } = entry;
      if (unlessRefused(() => !folder.has("taken") && folder.line("state") === "wait")) continue;
      const job = unlessRefused(() => currentJob(folder));
      if (job?.queue === queue && job.started !== undefined) {
        if (!entry.tail) announce(folder);
        entry.tail ??= folder.isOwn ? outputOf(folder) : new Tail(() => undefined);
        entry.tail.drain((chunk) => {
          announce(folder);
          write(chunk);
          endsLine = chunk.at(-1) === 0x0a;
        });
      }
      if (job && (job.queue !== queue || isFinal(job.state))) open.delete(id);
    }
    if (!follows) return 0;
  }
}

function outputOf(folder: JobFolder): Tail {
  return new Tail(() => openOwned(folder.at("log"), folder.uid));
}
