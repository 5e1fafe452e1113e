import { unlessRefused } from "../../cli/errors.ts";
import type { Listing } from "../../cli/listing.ts";
import { ownership } from "../../platform/ownership/mod.ts";
import { userName } from "../../platform/user.ts";
import { lockHolder } from "../../store/lock.ts";
import { formatDuration, isoTime, systemTimestamp } from "../../text/time.ts";
import type { Catalog } from "../catalog.ts";
import { DEFAULT_QUEUE, isFinal, type Job, runSeconds } from "../job.ts";
import { mappingOf } from "../slurm/mapping.ts";
import { findJobFolder } from "../spool/job_folder.ts";
import { Lane, slotsOf } from "../spool/lane.ts";
import type { Spool } from "../spool/spool.ts";
import { readTitles, titleOf } from "../spool/titles.ts";
import { UserFolder } from "../spool/user_folder.ts";

const names = new Map<number, string>();

/** The name of a job's owner. */
export function ownerOf({ uid }: Pick<Job, "uid">): string {
  if (!names.has(uid)) names.set(uid, userName(uid));
  return names.get(uid)!;
}

/** A job for `--json`. */
export function jobAsJson(job: Job): Record<string, unknown> {
  return {
    id: job.id,
    queue: job.queue,
    user: ownerOf(job),
    state: job.state,
    exitCode: job.exitCode ?? null,
    tag: job.tag,
    enqueued: isoTime(job.enqueued),
    started: isoTime(job.started),
    ended: isoTime(job.ended),
    durationSeconds: runSeconds(job, Date.now()) ?? null,
    slurmId: job.slurmId ?? null,
  };
}

/** `-l` and `-L`. Only their owner sees the jobs' commands. */
export function jobListing(spool: Spool, jobs: readonly Job[], showsQueue: boolean): Listing<Job> {
  const titles = readTitles(new UserFolder(spool, ownership.uid));
  const title = ({ id, uid }: Job): string | undefined =>
    uid !== ownership.uid
      ? undefined
      : titles.get(id) ?? unlessRefused(() => titleOf(findJobFolder(spool, id)?.text("cmd") ?? ""));
  const now = Date.now();
  return {
    rows: jobs,
    columns: {
      ID: (job) => job.id,
      ...showsQueue && { QUEUE: (job: Job) => job.queue },
      USER: ownerOf,
      STATE: (job) => job.state,
      EXIT: (job) => job.exitCode ?? "-",
      ENQUEUED: (job) => systemTimestamp(job.enqueued),
      DURATION(job) {
        const seconds = runSeconds(job, now);
        return seconds === undefined ? "-" : formatDuration(seconds);
      },
      TAG: (job) => job.tag || "-",
      COMMAND: (job) => title(job) ?? "-",
    },
    json: (job) => ({ ...jobAsJson(job), command: title(job) ?? null }),
  };
}

/** The jobs that are not over, and the last few that are. */
export function latestJobs(jobs: readonly Job[], count: number): Job[] {
  const over = jobs.filter((job) => isFinal(job.state)).sort((a, b) => (b.ended ?? 0) - (a.ended ?? 0) || b.id - a.id);
  const recent = new Set(over.slice(0, count));
  return jobs.filter((job) => !isFinal(job.state) || recent.has(job));
}

/** `-a`: one row a job. */
export function accountingListing(jobs: readonly Job[]): Listing<Job> {
  const time = (value?: number): string => value === undefined ? "" : systemTimestamp(value);
  const whole = (seconds?: number): number | string => seconds === undefined ? "" : Math.round(seconds);
  const now = Date.now();
  return {
    rows: jobs,
    columns: {
      ID: (job) => job.id,
      QUEUE: (job) => job.queue,
      USER: ownerOf,
      TAG: (job) => job.tag,
      STATE: (job) => job.state,
      EXIT: (job) => job.exitCode ?? "",
      ENQUEUED: (job) => time(job.enqueued),
      STARTED: (job) => time(job.started),
      ENDED: (job) => time(job.ended),
      WAIT_S: (job) => whole(job.started && Math.max(0, job.started - job.enqueued) / 1000),
      DURATION_S: (job) => whole(runSeconds(job, now)),
    },
    json: jobAsJson,
  };
}

/** A queue in figures. */
export interface QueueSummary {
  queue: string;
  slots: number;
  run: number;
  wait: number;
  ended: number;
  partition: string | null;
  /** The users who have waiting jobs but no runner. */
  stalled: string[];
}

/** `-Q`: the default queue, and each that has jobs, slots or a partition. */
export function queueListing(spool: Spool, { jobs, users }: Catalog): Listing<QueueSummary> {
  const { slurm } = spool.settings;
  const withSlots = users.flatMap((user) => user.queues().filter((queue) => new Lane(user, queue).chosenSlots()));
  const queues = new Set([DEFAULT_QUEUE, ...jobs.map((job) => job.queue), ...withSlots, ...slurm.map((m) => m.queue)]);
  const rows = [...queues].sort().map((queue) => {
    const own = jobs.filter((job) => job.queue === queue);
    const lanes = users.map((user) => new Lane(user, queue));
    const waiting = own.filter((job) => job.state === "wait");
    const ended = own.filter((job) => isFinal(job.state)).length;
    const isStalled = (lane: Lane): boolean =>
      waiting.some((job) => job.uid === lane.user.uid) && !lane.isAttended() &&
      !unlessRefused(() => lockHolder(lane.runnerLock));
    return {
      queue,
      slots: slotsOf(lanes),
      run: own.length - waiting.length - ended,
      wait: waiting.length,
      ended,
      partition: mappingOf(slurm, queue)?.partition ?? null,
      stalled: lanes.filter(isStalled).map((lane) => ownerOf(lane.user)),
    };
  });
  return {
    rows,
    columns: {
      QUEUE: (row) => row.queue,
      SLOTS: (row) => row.slots,
      RUN: (row) => row.run,
      WAIT: (row) => row.wait,
      ENDED: (row) => row.ended,
      PARTITION: (row) => row.partition ?? "-",
      STALLED: (row) => row.stalled.join(",") || "-",
    },
    json: (row) => row,
  };
}
