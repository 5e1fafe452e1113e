// A user's ledger has a line for each submission and each end. It spares a listing the reading of every job's
// folder, and it is the accounting of the jobs whose folders were pruned.
import { join } from "@std/path";
import { unlessRefused } from "../../cli/errors.ts";
import { type Job, type State, STATES } from "../job.ts";
import type { UserFolder } from "./user_folder.ts";
import { PUBLIC, readOwned } from "./wary_files.ts";

const LIMIT_BYTES = 256 << 20;
const LINE = new RegExp(
  `1;[1-9]\\d{0,14};\\w[\\w.-]{0,63};(?:${STATES.join("|")});[\\w/=.,-]{0,200};(?:\\d{0,15};){6}(?:\\n|$)`,
  "y",
);
const SEMICOLON = 0x3b;
const ZERO = 0x30;

/** Reads the fields of a sound line in turn. Capturing them with `LINE` takes twice as long. */
class Fields {
  at = 0;

  constructor(private readonly text: string) {}

  word(): string {
    const start = this.at;
    this.at = this.text.indexOf(";", start) + 1;
    return this.text.slice(start, this.at - 1);
  }

  number(): number | undefined {
    const start = this.at;
    let value = 0;
    for (let code; (code = this.text.charCodeAt(this.at++)) !== SEMICOLON;) value = value * 10 + (code - ZERO);
    return this.at - 1 > start ? value : undefined;
  }
}

/** A job as a line, which starts with the version of its format. */
export function formatEntry(job: Job): string {
  const numbers = [job.enqueued, job.started, job.ended, job.milliseconds, job.exitCode, job.slurmId];
  return `${[1, job.id, job.queue, job.state, job.tag, ...numbers].join(";")};\n`;
}

/** The last entry of each job, by id. Torn and unknown lines are skipped: the job's folder then speaks for it. */
export function parseLedger(text: string, uid: number): Map<number, Job> {
  const jobs = new Map<number, Job>();
  const fields = new Fields(text);
  for (let end = text.length, start; end > 0; end = start - 1) {
    start = LINE.lastIndex = text.lastIndexOf("\n", end - 1) + 1;
    if (!LINE.test(text)) continue;
    fields.at = start + "1;".length;
    const id = fields.number()!;
    if (jobs.has(id)) continue;
    jobs.set(id, {
      id,
      uid,
      queue: fields.word(),
      state: fields.word() as State,
      tag: fields.word(),
      enqueued: fields.number() ?? 0,
      started: fields.number(),
      ended: fields.number(),
      milliseconds: fields.number(),
      exitCode: fields.number(),
      slurmId: fields.number(),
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
