// A user's ledger has a line for each submission and each end. It spares a listing the reading of every job's
// folder, and it is the accounting of the jobs whose folders were pruned.
import { join } from "@std/path";
import { unlessRefused } from "../../cli/errors.ts";
import { type Job, type State, STATES } from "../job.ts";
import type { UserFolder } from "./user_folder.ts";
import { PUBLIC, readOwned } from "./wary_files.ts";

const LIMIT_BYTES = 256 << 20;
const NUMBER = "(\\d{0,15})";
const LINE = new RegExp(
  `^1;([1-9]\\d{0,14});(\\w[\\w.-]{0,63});(${STATES.join("|")});([\\w/=.,-]{0,200});${`${NUMBER};`.repeat(6)}$`,
);

/** A job as a line, which starts with the version of its format. */
export function formatEntry(job: Job): string {
  const numbers = [job.enqueued, job.started, job.ended, job.milliseconds, job.exitCode, job.slurmId];
  return `${[1, job.id, job.queue, job.state, job.tag, ...numbers].join(";")};\n`;
}

/** The last entry of each job, by id. Torn and unknown lines are skipped: the job's folder then speaks for it. */
export function parseLedger(text: string, uid: number): Map<number, Job> {
  const jobs = new Map<number, Job>();
  const optional = (digits: string): number | undefined => digits === "" ? undefined : Number(digits);
  for (const line of text.split("\n").reverse()) {
    if (jobs.has(parseInt(line.slice(2, 18)))) continue;
    const fields = LINE.exec(line);
    if (!fields) continue;
    jobs.set(Number(fields[1]), {
      id: Number(fields[1]),
      uid,
      queue: fields[2],
      state: fields[3] as State,
      tag: fields[4],
      enqueued: Number(fields[5]),
      started: optional(fields[6]),
      ended: optional(fields[7]),
      milliseconds: optional(fields[8]),
      exitCode: optional(fields[9]),
      slurmId: optional(fields[10]),
    });
  }
  return jobs;
}

/** The jobs in a user's ledger. */
export function readLedger({ path, uid }: UserFolder): Map<number, Job> {
  return parseLedger(unlessRefused(() => readOwned(join(path, "ledger"), uid, LIMIT_BYTES)) ?? "", uid);
}

/** Adds a job to this user's ledger. */
export function record(user: UserFolder, job: Job): void {
  user.append("ledger", formatEntry(job), PUBLIC);
}

/** Adds jobs so that they survive a power cut, even after a torn line. */
export function recordDurably(user: UserFolder, jobs: readonly Job[]): void {
  user.append("ledger", `\n${jobs.map(formatEntry).join("")}`, PUBLIC, true);
}
