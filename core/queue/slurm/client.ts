import { spawnSync } from "node:child_process";
import { causeOf, isExpected, unlessRefused, UserError } from "../../cli/errors.ts";
import { findProgram, PROGRAMS } from "../../platform/programs.ts";
import type { SlurmMapping } from "./mapping.ts";

/** What Slurm says of a job. */
export interface SlurmStatus {
  /** Slurm's own word, or `FORGOTTEN` for a job that it no longer knows, or `UNREACHABLE`. */
  state: string;
  isOver: boolean;
  /** The nodes that it runs on, or why it waits. */
  detail?: string;
  exitCode?: number;
}

/** A job for sbatch. */
export interface Batch {
  name: string;
  script: string;
  log: string;
  cwd: string;
  env: Record<string, string | undefined>;
  timeoutSeconds?: number;
}

const OVER = /^(COMPLETED|FAILED|CANCELLED|TIMEOUT|OUT_OF_MEMORY|NODE_FAIL|BOOT_FAIL|DEADLINE|PREEMPTED|REVOKED)$/;
const ANSWER_TIMEOUT_MS = 120_000;
/** One answer of squeue serves all jobs for this long, to spare the controller. */
const FRESH_MS = 2000;

let known: { statuses?: Map<number, SlurmStatus>; at: number } | undefined;

/** Submits a job on hold, so that Slurm checks it now and the queue decides when it goes. Returns Slurm's id. */
export function submitHeld({ partition, options }: SlurmMapping, batch: Batch): number {
  const answer = call("sbatch", [
    `--job-name=${batch.name}`,
    `--partition=${partition}`,
    "--export=ALL",
    ...options,
    ...batch.timeoutSeconds ? [`--time=${Math.ceil(batch.timeoutSeconds / 60)}`] : [],
    `--chdir=${batch.cwd}`,
    `--output=${batch.log.replaceAll("%", "%%")}`,
    ...["--open-mode=append", "--no-requeue", "--hold", "--parsable"],
    batch.script,
  ], batch.env);
  const id = /^\d+(?=;|$)/m.exec(answer)?.[0];
  if (!id) throw new UserError(`sbatch gave no job id, but '${answer.trim()}'`);
  return Number(id);
}

/** Lets a held job go. */
export function release(id: number): void {
  call("scontrol", ["release", String(id)]);
}

/** Ends a job, or takes it from Slurm's queue. */
export function cancel(id: number): void {
  call("scancel", [String(id)]);
}

/** The status of a job. While Slurm does not answer, no job counts as over. */
export function slurmStatus(id: number, freshMs = FRESH_MS): SlurmStatus {
  if (!known || performance.now() - known.at >= freshMs) known = { statuses: listJobs(), at: performance.now() };
  const { statuses } = known;
  if (!statuses) return { state: "UNREACHABLE", isOver: false };
  if (!statuses.has(id)) statuses.set(id, showJob(id));
  return statuses.get(id)!;
}

/** Reads the lines of `squeue --format="%i %T %R"`. */
export function parseQueue(text: string): Map<number, SlurmStatus> {
  const rows = [...text.matchAll(/^(\d+) (\w+) ?(.*)$/gm)].filter(([, , state]) => !OVER.test(state));
  return new Map(rows.map(([, id, state, detail]) => [Number(id), { state, isOver: false, detail }]));
}

/** Reads the answer of `scontrol show job`. */
export function parseShownJob(text: string): SlurmStatus {
  const state = /^\s*JobState=(\w+)/m.exec(text)?.[1] ?? "UNREACHABLE";
  const [code, signal] = (/\sExitCode=(\d+):(\d+)/.exec(text) ?? []).slice(1).map(Number);
  return { state, isOver: OVER.test(state), exitCode: signal ? 128 + signal : code };
}

function listJobs(): Map<number, SlurmStatus> | undefined {
  return unlessRefused(() => parseQueue(call("squeue", ["--me", "--all", "--noheader", "--format=%i %T %R"])));
}

function showJob(id: number): SlurmStatus {
  try {
    return parseShownJob(call("scontrol", ["show", "job", String(id)]));
  } catch (error) {
    if (!isExpected(error)) throw error;
    const isOver = /Invalid job id/i.test(causeOf(error));
    return { state: isOver ? "FORGOTTEN" : "UNREACHABLE", isOver };
  }
}

function call(program: "sbatch" | "squeue" | "scontrol" | "scancel", args: string[], env = process.env): string {
  const path = findProgram(PROGRAMS[program].name);
  if (!path) throw new UserError(`this queue runs on Slurm, but ${program} is not on the PATH`);
  const options = { encoding: "utf8", env, timeout: ANSWER_TIMEOUT_MS, maxBuffer: 1 << 28 } as const;
  const { status, stdout, stderr, error } = spawnSync(path, args, options);
  if (status === 0) return stdout;
  throw new UserError(`${program} failed: ${stderr?.trim() || causeOf(error ?? `exit code ${status}`)}`);
}
