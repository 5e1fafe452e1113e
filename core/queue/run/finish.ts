import { appendFileSync } from "node:fs";
import { unlessRefused } from "../../cli/errors.ts";
import { isoTime } from "../../text/time.ts";
import { isFinal, type Job } from "../job.ts";
import { cancel } from "../slurm/client.ts";
import { logEvent } from "../spool/events.ts";
import type { JobFolder } from "../spool/job_folder.ts";
import type { Lane } from "../spool/lane.ts";
import { record } from "../spool/ledger.ts";
import { PRIVATE } from "../spool/wary_files.ts";
import { type Outcome, recordedJob, timesOfEnd } from "../status.ts";

/** The end of a job. The times are given by a runner that watched it. */
export type Ending = Outcome & Pick<Job, "ended" | "milliseconds">;

/** Records the end of a job and frees its place. If this is cut short, doing it again completes it. */
export function finish(lane: Lane, folder: JobFolder, ending: Ending): void {
  let job = unlessRefused(() => recordedJob(folder));
  if (job && !isFinal(job.state)) {
    job = { ...job, ended: Date.now(), ...ending.ended ? {} : timesOfEnd(folder, job), ...ending };
    if (job.started === undefined) job.milliseconds = undefined;
    else if (!folder.has("time.run")) folder.create("time.run", isoTime(job.started)!);
    if (job.exitCode !== undefined && folder.number("exit") !== job.exitCode) folder.set("exit", job.exitCode);
    if (job.milliseconds !== undefined) folder.create("duration", job.milliseconds);
    folder.create("time.end", isoTime(job.ended)!);
    folder.conclude(job.state);
  }
  if (job) record(lane.user, job);
  lane.drop("tickets", folder.id);
  lane.drop("claims", folder.id);
  const { state, exitCode } = job ?? ending;
  logEvent(lane.user.spool, folder.id, `${state} in queue ${lane.queue}${exitCode ? `, exit code ${exitCode}` : ""}`);
}

/** Ends a job that will never run, with the reason in its log. */
export function giveUp(lane: Lane, folder: JobFolder, reason: string): void {
  note(folder, `not run: ${reason}`);
  const slurmId = unlessRefused(() => folder.number("slurm"));
  if (slurmId !== undefined) unlessRefused(() => cancel(slurmId));
  finish(lane, folder, { state: "failed" });
}

/** Tells the owner of a job something, in its log. */
export function note(folder: JobFolder, text: string): void {
  unlessRefused(() => appendFileSync(folder.at("log"), `job-ERROR: ${text}\n`, { mode: PRIVATE }));
}
