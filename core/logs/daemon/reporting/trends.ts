import { byUrgency, isCollected } from "../../levels.ts";
import type { Trend } from "../../report/model.ts";
import type { Counts, Run, Snapshot } from "../state/snapshot.ts";

/** How many runs before the last one make the usual rate. */
const EARLIER_RUNS = 30;

/** Adjacent runs, with their lines by logfile id. */
export class Period {
  private readonly counts: Map<number, Counts>;
  private readonly days: number;

  constructor(state: Snapshot, readonly runs: readonly Run[]) {
    const timeOf = (local: string): number => local === "" ? Date.now() : new Date(local.replace(" ", "T")).getTime();
    const [first, last] = [runs[0], runs[runs.length - 1]];
    this.counts = first ? state.counts(first.run, last.run) : new Map();
    this.days = first ? Math.max(1000, timeOf(last.end) - timeOf(first.begin)) / 86_400_000 : 0;
  }

  countsOf(logfile: number): Counts {
    return this.counts.get(logfile) ?? {};
  }

  /** Undefined for a period without runs. */
  perDay(logfile: number, level: string): number | undefined {
    return this.days > 0 ? (this.countsOf(logfile)[level] ?? 0) / this.days : undefined;
  }
}

/** Compares a period with the runs before it: for a logfile, each level that has hits now or had some in the last. */
export function trendsAgainstEarlier(state: Snapshot, current: Period): (logfile: number) => Trend[] {
  const before = state.runs().filter(({ run }) => run < current.runs[0].run);
  const last = new Period(state, before.slice(-1));
  const earlier = new Period(state, before.slice(-1 - EARLIER_RUNS, -1));
  return (logfile) =>
    byUrgency(Object.keys({ ...current.countsOf(logfile), ...last.countsOf(logfile) })).filter(isCollected)
      .map((level) => ({
        level,
        perDay: current.perDay(logfile, level)!,
        lastPerDay: last.perDay(logfile, level),
        earlierPerDay: earlier.perDay(logfile, level),
      }));
}
