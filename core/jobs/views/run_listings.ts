import type { Listing } from "../../cli/listing.ts";
import { formatSeconds, formatTimestamp, isoTime } from "../../text/time.ts";
import type { Finding } from "../health/findings.ts";
import { byDayAndJob, type Statistics, statisticsOf } from "../history/statistics.ts";
import { isFailure, isSkipped, type Run } from "../log/records.ts";

type JobStatistics = { job: string } & Statistics;

/** The runs of one job on one day. */
interface DayOfRuns {
  date: string;
  job: string;
  runs: number;
  ok: number;
  failed: number;
  skipped: number;
  first: number;
  last: number;
  seconds: number;
}

const STATISTICS_COLUMNS: Listing<JobStatistics>["columns"] = {
  JOBNAME: (row) => row.job,
  COUNT: (row) => row.count,
  FAILURES: (row) => row.failures,
  MIN: (row) => formatSeconds(row.minimum),
  MEAN: (row) => formatSeconds(row.mean),
  P95: (row) => formatSeconds(row.p95),
  MAX: (row) => formatSeconds(row.maximum),
};

/** A run's duration in seconds, if it has one. */
export function secondsOf({ milliseconds }: Run): number | null {
  return milliseconds === null ? null : milliseconds / 1000;
}

/** A run for JSON. */
export function runJson(run: Run): Record<string, unknown> {
  const { job, start, milliseconds, exitCode, result, session } = run;
  const end = isoTime(milliseconds === null ? null : start + milliseconds);
  return { job, start: isoTime(start), end, seconds: secondsOf(run), exitCode, result, session };
}

/** `runs`: one row a run. */
export function runsListing(rows: readonly Run[]): Listing<Run> {
  return {
    rows,
    columns: {
      START: (run) => formatTimestamp(run.start),
      JOBNAME: (run) => run.job,
      ACTIVE: (run) => run.result === "disabled" || run.result === "locked" ? "False" : "True",
      DURATION: (run) => formatSeconds(secondsOf(run)),
      EXITCODE: (run) => run.exitCode ?? "-",
      RESULT: (run) => run.result,
      SESSION: (run) => run.session,
    },
    json: runJson,
  };
}

/** `runs-days`: one row for each day and job. */
export function runsByDayListing(all: readonly Run[]): Listing<DayOfRuns> {
  const timeOfDay = (time: number): string => formatTimestamp(time).slice(11);
  return {
    rows: byDayAndJob(all).map(({ date, job, runs }) => ({
      date,
      job,
      runs: runs.length,
      ok: runs.filter(({ result }) => result === "ok").length,
      failed: runs.filter(isFailure).length,
      skipped: runs.filter(isSkipped).length,
      first: runs[0].start,
      last: runs.at(-1)!.start,
      seconds: runs.reduce((sum, run) => sum + (run.milliseconds ?? 0), 0) / 1000,
    })),
    columns: {
      DATE: (row) => row.date,
      JOBNAME: (row) => row.job,
      RUNS: (row) => row.runs,
      OK: (row) => row.ok,
      FAILED: (row) => row.failed,
      SKIPPED: (row) => row.skipped,
      FIRST: (row) => timeOfDay(row.first),
      LAST: (row) => timeOfDay(row.last),
      DURATION: (row) => formatSeconds(row.seconds),
    },
    json: (row) => ({ ...row, first: isoTime(row.first), last: isoTime(row.last) }),
  };
}

/** `stats`: one row a job. */
export function statisticsListing(rows: readonly JobStatistics[]): Listing<JobStatistics> {
  return { rows, columns: STATISTICS_COLUMNS, json: (row) => row };
}

/** `stats-days`: one row for each day and job. */
export function statisticsByDayListing(all: readonly Run[]): Listing<{ date: string } & JobStatistics> {
  const rows = byDayAndJob(all).map(({ date, job, runs }) => ({ date, job, ...statisticsOf(runs) }));
  return {
    rows: rows.filter(({ count }) => count > 0),
    columns: { DATE: (row) => row.date, ...STATISTICS_COLUMNS },
    json: (row) => row,
  };
}

/** `check`: one row for each thing that is wrong. */
export function findingsListing(rows: readonly Finding[]): Listing<Finding> {
  return {
    rows,
    columns: {
      JOBNAME: (row) => row.job,
      PROBLEM: (row) => row.problem,
      TIME: (row) => row.time === null ? "-" : formatTimestamp(row.time),
      DETAIL: (row) => row.detail,
    },
    json: (row) => ({ ...row, time: isoTime(row.time) }),
  };
}
