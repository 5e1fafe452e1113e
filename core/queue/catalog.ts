import { unlessRefused } from "../cli/errors.ts";
import { ownership } from "../platform/ownership/mod.ts";
import { expectBulkWork } from "../platform/runtime.ts";
import { isFinal, type Job, parseId } from "./job.ts";
import { findJobFolder } from "./spool/job_folder.ts";
import { Lane } from "./spool/lane.ts";
import { readLedger, record } from "./spool/ledger.ts";
import type { Spool } from "./spool/spool.ts";
import { ownFolder, type UserFolder, userFolders } from "./spool/user_folder.ts";
import { currentJob, recordedJob } from "./status.ts";

/** All jobs of a spool. */
export interface Catalog {
  /** Those that have a folder, in order of id. */
  jobs: Job[];
  /** Those of which only the accounting is left. */
  pruned: Job[];
  users: UserFolder[];
}

/** Reads the ledgers, and the folder of each job for which they may be out of date or in dispute. */
export function readCatalog(spool: Spool): Catalog {
  expectBulkWork();
  const names = spool.names();
  const users = userFolders(spool, names);
  const entries = new Map<number, Job | undefined>();
  for (const name of names) {
    const id = parseId(name);
    if (id !== undefined) entries.set(id, undefined);
  }
  const pruned: Job[] = [];
  const doubtful = new Set<number>();
  for (const user of users) {
    const waiting = waitingIds(user);
    for (const job of readLedger(user).values()) {
      if (!entries.has(job.id)) {
        if (isFinal(job.state)) pruned.push(job);
        continue;
      }
      const isCurrent = isFinal(job.state) || (waiting.has(job.id) && job.slurmId === undefined);
      if (!isCurrent || entries.get(job.id)) doubtful.add(job.id);
      entries.set(job.id, job);
    }
  }
  const jobs: Job[] = [];
  for (const id of Float64Array.from(entries.keys()).sort()) {
    const job = (doubtful.has(id) ? undefined : entries.get(id)) ?? fromFolder(spool, id, entries.get(id));
    if (job) jobs.push(job);
  }
  return { jobs, pruned, users };
}

/** The accounting of a job whose folder is gone. */
export function prunedJob(spool: Spool, id: number): Job | undefined {
  return userFolders(spool).map((user) => readLedger(user).get(id)).find((job) => job && isFinal(job.state));
}

function waitingIds(user: UserFolder): Set<number> {
  const lanes = user.queues().map((queue) => new Lane(user, queue));
  const waiting = new Set<number>();
  for (const lane of lanes) for (const id of lane.ids("tickets")) waiting.add(id);
  for (const lane of lanes) for (const id of lane.ids("claims")) waiting.delete(id);
  return waiting;
}

function fromFolder(spool: Spool, id: number, entry: Job | undefined): Job | undefined {
  const folder = unlessRefused(() => findJobFolder(spool, id));
  const job = folder && unlessRefused(() => currentJob(folder));
  if (job && !entry && job.uid === ownership.uid && isFinal(job.state)) {
    // A lost ledger grows back.
    unlessRefused(() => isFinal(recordedJob(folder)?.state ?? "run") && record(ownFolder(spool), job));
  }
  return job;
}
