import { UsageError } from "../cli/errors.ts";

/** The states of a job. All but the first two are final. */
export const STATES = ["wait", "run", "done", "failed", "stabbed", "removed", "interrupted"] as const;

/** One of `STATES`. */
export type State = typeof STATES[number];

/** What every user may know of a job. Times are milliseconds since 1970. */
export interface Job {
  id: number;
  uid: number;
  queue: string;
  state: State;
  tag: string;
  enqueued: number;
  started?: number;
  ended?: number;
  /** How long it ran, by a clock that nobody sets where a runner watched it throughout. */
  milliseconds?: number;
  exitCode?: number;
  slurmId?: number;
}

/** The queue of a job that names none. */
export const DEFAULT_QUEUE = "default";

/** Whether a job in this state is over for good. */
export function isFinal(state: State): boolean {
  return state !== "wait" && state !== "run";
}

/** The state that a word names. */
export function parseState(text: string | undefined): State | undefined {
  return STATES.find((state) => state === text);
}

/** The id that a word is, such as the name of a job's folder. */
export function parseId(text: string): number | undefined {
  return /^[1-9]\d{0,14}$/.test(text) ? Number(text) : undefined;
}

/** Whether a word may name a queue. It becomes part of a file name. */
export function isQueueName(text: string): boolean {
  return /^\w[\w.-]{0,63}$/.test(text);
}

/** The queue that a command line names, or the default one. */
export function chosenQueue(name: string = DEFAULT_QUEUE): string {
  if (isQueueName(name)) return name;
  throw new UsageError(`'${name}' is no queue name; use up to 64 of a-z, A-Z, 0-9 and _, and after the first . and -`);
}

/** Whether a word may be a tag. The empty one is no tag. */
export function isTag(text: string): boolean {
  return /^[\w/=.,-]{0,200}$/.test(text);
}

/** How long a job ran, or has run by `now`. */
export function runSeconds(job: Job, now: number): number | undefined {
  if (job.state === "run" && job.started !== undefined) return Math.max(0, now - job.started) / 1000;
  return job.milliseconds === undefined ? undefined : job.milliseconds / 1000;
}
