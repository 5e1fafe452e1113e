import { closeSync, constants, writeSync } from "node:fs";
import { join } from "@std/path";
import { unlessRefused, UsageError, UserError } from "../../cli/errors.ts";
import { userHome } from "../../platform/folders/user_home.ts";
import { ownership } from "../../platform/ownership/mod.ts";
import { writeFileAtomic } from "../../store/atomic_write.ts";
import { prunedJob } from "../catalog.ts";
import { type Job, parseId } from "../job.ts";
import { findJobFolder, type JobFolder } from "../spool/job_folder.ts";
import { readLedger } from "../spool/ledger.ts";
import type { Spool } from "../spool/spool.ts";
import { UserFolder } from "../spool/user_folder.ts";
import { factsOf, openOwned, readOwned } from "../spool/wary_files.ts";
import { currentJob } from "../status.ts";

/** A job that a command line names. A pruned one has no folder. */
export interface NamedJob {
  job: Job;
  folder?: JobFolder;
}

/** Writes `~/.job.last`. Without a home that can be written to, the ledger stands in. */
export function rememberLast(id: number): void {
  const line = `${id}\n`;
  if (unlessRefused(() => overwrote(lastFile(), line))) return;
  unlessRefused(() => writeFileAtomic(lastFile(), line, { durable: false }));
}

/** Writes over a line of the same length in a file of this user. Replacing the file makes ext4 start a disk write. */
function overwrote(path: string, line: string): boolean {
  const facts = factsOf(path);
  const file = facts?.size === line.length && facts.nlink === 1 && openOwned(path, ownership.uid, constants.O_WRONLY);
  if (!file) return false;
  try {
    return writeSync(file.fd, line, 0) === line.length;
  } finally {
    closeSync(file.fd);
  }
}

/** The job that `ID` or `last` names. */
export function namedJob(spool: Spool, word: string): NamedJob {
  const id = word.toLowerCase() === "last" ? lastId(spool) : parseId(word);
  if (id === undefined) throw new UsageError(`'${word}' is no job id; give a number or 'last'`);
  const folder = findJobFolder(spool, id);
  const job = folder ? currentJob(folder) : prunedJob(spool, id);
  if (!job) throw new UserError(`there is no job ${id} in ${spool.path}`);
  return { job, folder };
}

/** A named job of this user that still has its folder. `deed` is what others may not do. */
export function ownNamedJob(spool: Spool, word: string, deed: string): Required<NamedJob> {
  const { job, folder } = namedJob(spool, word);
  if (!folder) throw new UserError(`job ${job.id} was pruned; only its accounting is left`);
  return { job, folder: folder.demandOwn(deed) };
}

function lastId(spool: Spool): number {
  // The file may be about another spool, or be another user's, as after `su`.
  const noted = parseId(unlessRefused(() => readOwned(lastFile(), ownership.uid))?.trim() ?? "");
  if (noted && unlessRefused(() => findJobFolder(spool, noted))?.isOwn) return noted;
  const user = new UserFolder(spool, ownership.uid);
  const highest = user.exists() ? [...readLedger(user).keys()].reduce((a, b) => Math.max(a, b), 0) : 0;
  if (highest === 0) throw new UserError("'last' names no job: you have not enqueued any");
  return highest;
}

function lastFile(): string {
  return join(userHome(), ".job.last");
}
