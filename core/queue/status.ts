import { ownership } from "../platform/ownership/mod.ts";
import { parseIdentity, processes, type ProcessIdentity } from "../platform/processes/mod.ts";
import { STABBED, TIMED_OUT } from "./exit_codes.ts";
import { isFinal, isQueueName, isTag, type Job, parseState } from "./job.ts";
import { slurmStatus } from "./slurm/client.ts";
import type { JobFolder, PublicFile } from "./spool/job_folder.ts";
import { factsOf } from "./spool/wary_files.ts";

/** How a job ended. */
export type Outcome = Pick<Job, "state" | "exitCode">;

/** A job as its files record it. Undefined until its submitter has written them all. */
export function recordedJob(folder: JobFolder): Job | undefined {
  // The shell rewrites `state` in place, so for a moment it is empty.
  const state = parseState(folder.line("state")) ?? (folder.has("taken") ? "run" : undefined);
  const queue = folder.line("queue") ?? "";
  if (!state || !isQueueName(queue)) return undefined;
  const tag = folder.line("tag") ?? "";
  const hasStarted = folder.line("taken") === "run";
  return {
    id: folder.id,
    uid: folder.uid,
    queue,
    state,
    tag: isTag(tag) ? tag : "",
    enqueued: timeIn(folder, "time.enqueue") ?? 0,
    started: hasStarted ? timeIn(folder, "time.run") ?? writtenAt(folder, "taken") : undefined,
    slurmId: folder.number("slurm"),
    ...isFinal(state) && {
      ended: timeIn(folder, "time.end"),
      milliseconds: folder.number("duration"),
      exitCode: folder.number("exit"),
    },
  };
}

/** A job as it is now, even if no runner was there to record it. */
export function currentJob(folder: JobFolder): Job | undefined {
  const job = recordedJob(folder);
  if (!job || isFinal(job.state)) return job;
  const isTaken = folder.has("taken");
  if (!isTaken && job.slurmId === undefined) return job;
  // Slurm may hide other users' jobs, which would then seem to be gone.
  const isUnknowable = job.slurmId !== undefined && job.uid !== ownership.uid && !folder.has("exit");
  if (isUnknowable || isAlive(folder)) return isTaken ? { ...job, state: "run" } : job;
  const outcome = outcomeOf(folder, job.slurmId === undefined ? undefined : slurmOutcome(folder, job.slurmId));
  return { ...job, ...outcome, ...timesOfEnd(folder, job) };
}

/** The identity of a job's shell on this machine. */
export function shellOf(folder: JobFolder): ProcessIdentity | undefined {
  return parseIdentity(folder.line("process") ?? "");
}

/** Whether anything of a job may still be at work. */
export function isAlive(folder: JobFolder): boolean {
  if (folder.has("exit") && !folder.has("stop")) return false;
  const slurmId = folder.number("slurm");
  if (slurmId !== undefined) return !slurmStatus(slurmId).isOver;
  const shell = shellOf(folder);
  if (!shell) return false;
  if (processes.isRunning(shell)) return true;
  // A pid is not reused while it names a session, so a stranger with that pid proves that the session is empty.
  return processes.isThisBoot(shell.boot) && !processes.identify(shell.pid) && processes.tree(shell.pid).length > 0;
}

/** How a job ended that is no longer alive. `seen` is what its parent or Slurm saw, if anyone did. */
export function outcomeOf(folder: JobFolder, seen?: Outcome): Outcome {
  if (folder.line("taken") === "removed") return { state: "removed" };
  const exitCode = folder.number("exit");
  if (exitCode !== undefined && !folder.has("stop")) return { state: exitCode === 0 ? "done" : "failed", exitCode };
  const stop = folder.line("stop");
  if (stop) {
    return stop === "timeout" ? { state: "failed", exitCode: TIMED_OUT } : { state: "stabbed", exitCode: STABBED };
  }
  return seen ?? { state: "interrupted" };
}

/** What Slurm knows of a job's end. */
export function slurmOutcome(folder: JobFolder, slurmId: number): Outcome | undefined {
  const { state, exitCode } = slurmStatus(slurmId);
  if (state === "CANCELLED") {
    return folder.has("taken") ? { state: "stabbed", exitCode: STABBED } : { state: "removed" };
  }
  if (state === "TIMEOUT") return { state: "failed", exitCode: TIMED_OUT };
  if (state === "COMPLETED") return { state: "done", exitCode: 0 };
  return state === "FAILED" || state === "OUT_OF_MEMORY" ? { state: "failed", exitCode: exitCode || 1 } : undefined;
}

/** When a job ended that nobody watched, if its shell lived to tell. */
export function timesOfEnd(folder: JobFolder, { started }: Job): Pick<Job, "ended" | "milliseconds"> {
  const ended = writtenAt(folder, "exit");
  return ended && started ? { ended, milliseconds: Math.max(0, ended - started) } : {};
}

/** When a file of a job was written. */
export function writtenAt(folder: JobFolder, name: PublicFile): number | undefined {
  const facts = factsOf(folder.at(name));
  return facts && credibleTime(Math.round(facts.mtimeMs));
}

function timeIn(folder: JobFolder, name: PublicFile): number | undefined {
  return credibleTime(Date.parse(folder.line(name) ?? ""));
}

function credibleTime(time: number): number | undefined {
  return time >= 0 && time < 1e15 ? time : undefined;
}
