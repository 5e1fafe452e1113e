// sql.js takes long over each row, so the index also sums up each job's runs by the week, and statistics read only that.
import { type Database, runForEach, selectRows } from "../../store/database.ts";
import { FAILURES, type Result, type Run, SKIPS } from "../log/records.ts";

/** What the logs say of a job's runs that were started and are over. */
export interface Totals {
  job: string;
  count: number;
  failures: number;
  /** In milliseconds, with commas between them. */
  durations: string;
}

const WEEK_MS = 7 * 86_400_000;

/** Results as a list for `IN`. */
export function sqlList(results: readonly Result[]): string {
  return `('${results.join("', '")}')`;
}

/** The weeks in which runs were added or changed. */
export class ChangedWeeks {
  private readonly byJob = new Map<string, Set<number>>();

  add({ job, start }: Run): void {
    if (!this.byJob.has(job)) this.byJob.set(job, new Set());
    this.byJob.get(job)!.add(Math.floor(start / WEEK_MS) * WEEK_MS);
  }

  /** Sums them up anew from the runs, so that a record which two logs hold counts once. */
  sumUp(database: Database): void {
    const sql = `
      REPLACE INTO weeks
      SELECT ?1, ?2, count(*), count(*) FILTER (WHERE result IN ${sqlList(FAILURES)}), group_concat(milliseconds)
      FROM runs WHERE job = ?1 AND start >= ?2 AND start < ?2 + ${WEEK_MS}
        AND result NOT IN ${sqlList([...SKIPS, "running"])}`;
    for (const [job, starts] of this.byJob) runForEach(database, sql, [...starts].map((start) => [job, start]));
  }
}

/** The totals of every job that has a record, in name order. */
export function readTotals(database: Database): Totals[] {
  const sql = `
    SELECT job, sum(runs) AS count, sum(failures) AS failures, coalesce(group_concat(durations), '') AS durations
    FROM weeks GROUP BY job ORDER BY job`;
  return selectRows<Totals>(database, sql);
}
