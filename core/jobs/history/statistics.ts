import { isFailure, isSkipped, type Run } from "../log/records.ts";
import { dayOf } from "../period.ts";

/** Figures of the runs that were started and are over. The durations are seconds, and null where none is known. */
export interface Statistics {
  count: number;
  failures: number;
  minimum: number | null;
  mean: number | null;
  p95: number | null;
  maximum: number | null;
}

/** The value that this share of sorted values does not exceed (the nearest rank). */
export function percentile(sorted: ArrayLike<number>, percent: number): number {
  return sorted[Math.ceil(sorted.length * percent / 100) - 1];
}

/** Statistics from counts and from durations in milliseconds. A run that died is counted but has no duration. */
export function summarize(count: number, failures: number, durations: readonly number[]): Statistics {
  const sorted = new Float64Array(durations).sort();
  const seconds = (milliseconds: number): number | null => sorted.length > 0 ? Math.round(milliseconds) / 1000 : null;
  return {
    count,
    failures,
    minimum: seconds(sorted[0]),
    mean: seconds(sorted.reduce((sum, each) => sum + each, 0) / sorted.length),
    p95: seconds(percentile(sorted, 95)),
    maximum: seconds(sorted[sorted.length - 1]),
  };
}

/** The statistics of some runs. */
export function statisticsOf(runs: readonly Run[]): Statistics {
  const counted = runs.filter((run) => !isSkipped(run) && run.result !== "running");
  return summarize(counted.length, counted.filter(isFailure).length, counted.flatMap((run) => run.milliseconds ?? []));
}

/** Runs grouped by a key, in the order of the keys. */
export function groupRuns(runs: readonly Run[], keyOf: (run: Run) => string): [string, Run[]][] {
  const groups = new Map<string, Run[]>();
  for (const run of runs) {
    const key = keyOf(run);
    if (groups.has(key)) groups.get(key)!.push(run);
    else groups.set(key, [run]);
  }
  return [...groups].sort(([a], [b]) => a < b ? -1 : 1);
}

/** Runs by the local day on which they started, and by job. */
export function byDayAndJob(runs: readonly Run[]): { date: string; job: string; runs: Run[] }[] {
  return groupRuns(runs, (run) => `${dayOf(run.start)} ${run.job}`)
    .map(([, group]) => ({ date: dayOf(group[0].start), job: group[0].job, runs: group }));
}
