import { unlessRefused, UserError } from "../../cli/errors.ts";
import { info, printJson, warn } from "../../cli/output.ts";
import { processes } from "../../platform/processes/mod.ts";
import { counted } from "../../text/numbers.ts";
import { abortOnInterrupt, EXIT } from "../exit_codes.ts";
import { isFinal, type Job } from "../job.ts";
import { finish } from "../run/finish.ts";
import { settledJob } from "../run/queue_view.ts";
import { ensureRunner } from "../run/start_runner.ts";
import { cancel } from "../slurm/client.ts";
import { Changes, logEvent } from "../spool/events.ts";
import type { JobFolder } from "../spool/job_folder.ts";
import { Lane } from "../spool/lane.ts";
import type { Spool } from "../spool/spool.ts";
import { ownFolder } from "../spool/user_folder.ts";
import { type Outcome, shellOf } from "../status.ts";
import { jobAsJson } from "../views/job_listings.ts";
import { type NamedJob, namedJob, ownNamedJob } from "./job_reference.ts";

const POLL_MS = 1000;

/** `-r`: takes a waiting job from its queue. */
export function removeJob(spool: Spool, word: string): number {
  const { job, folder } = ownNamedJob(spool, word, "remove it");
  const lane = laneOf(spool, job);
  if (isFinal(job.state)) throw new UserError(`job ${job.id} is over (${job.state}); --prune clears away old jobs`);
  if (!folder.create("taken", "removed")) {
    throw new UserError(`job ${job.id} is running; 'job -f -s ${job.id}' ends it`);
  }
  const { slurmId } = job;
  if (slurmId !== undefined && !unlessRefused(() => cancel(slurmId) ?? true)) {
    warn(`Slurm could not be told; the job will not run, but 'scancel ${slurmId}' clears it away`);
  }
  finish(lane, folder, { state: "removed" });
  info(`job ${job.id} removed`);
  return 0;
}

/** `-s`: ends a running job. Without force, only one that has no processes and just waits for its criterion. */
export async function stabJob(spool: Spool, word: string, isForced: boolean): Promise<number> {
  const named = ownNamedJob(spool, word, "stab it");
  const { id, state } = named.job;
  if (state === "wait") throw new UserError(`job ${id} is not running; 'job -r ${id}' removes it`);
  if (state !== "run") throw new UserError(`job ${id} is over (${state})`);
  const work = isForced ? undefined : workInProgress(named.folder);
  if (work) throw new UserError(`job ${id} has ${work}; 'job -f -s ${id}' ends it all the same`);
  // The runner does the deed, because it must know when nothing is left.
  named.folder.create("stop", "stab");
  logEvent(spool, id, "to be stabbed");
  info(`job ${id} ${(await untilOver(spool, named)).state}`);
  return 0;
}

/** `--wait`: waits for a job, and returns its exit code. */
export async function waitForJob(spool: Spool, word: string, asJson: boolean): Promise<number> {
  const named = namedJob(spool, word);
  const { state, exitCode } = await untilOver(spool, named);
  if (asJson) printJson(jobAsJson(namedJob(spool, String(named.job.id)).job));
  if (exitCode === undefined) throw new UserError(`job ${named.job.id} has no exit code: its state is ${state}`);
  return exitCode > 255 && exitCode % 256 === 0 ? EXIT.failure : exitCode;
}

/** Waits until a job is over, calling `onPause` now and then. An own job gets a new runner whenever it has none. */
export async function untilOver(
  spool: Spool,
  { job, folder }: NamedJob,
  onPause: () => number = () => POLL_MS,
): Promise<Outcome> {
  abortOnInterrupt();
  const changes = new Changes(spool);
  const lane = folder?.isOwn ? laneOf(spool, job) : undefined;
  for (let checkedAt = -Infinity;; await changes.next(onPause())) {
    const outcome = settledJob(spool, job.id);
    if (outcome) return outcome;
    if (!lane || performance.now() - checkedAt < POLL_MS) continue;
    checkedAt = performance.now();
    ensureRunner(lane);
  }
}

function laneOf(spool: Spool, { queue }: Job): Lane {
  const lane = new Lane(ownFolder(spool), queue);
  lane.create();
  return lane;
}

function workInProgress(folder: JobFolder): string | undefined {
  const shell = shellOf(folder);
  if (!shell) return folder.has("pending") ? undefined : "running processes on Slurm";
  const pids = folder.has("pending") ? processes.orphans(shell.pid) : processes.tree(shell.pid);
  return pids.length > 0 ? counted(pids.length, "running process", "running processes") : undefined;
}
