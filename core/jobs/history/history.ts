import { type Database, runForEach, selectRows, type SqlValue } from "../../store/database.ts";
import type { Instance } from "../instance.ts";
import type { Result, Run } from "../log/records.ts";
import type { Period } from "../period.ts";
import { isStillRunning } from "../run/workspace.ts";
import { loadIndex, saveIndex } from "./index_file.ts";
import { catchUp } from "./indexing.ts";
import { type Statistics, summarize } from "./statistics.ts";
import { readTotals, sqlList } from "./weeks.ts";

type RunRow = [string, number, string, Result, number | null, number | null];

/** The runs that the logs of an instance record. */
export class History {
  private constructor(private readonly database: Database) {}

  /** Loads the index and brings it up to date. */
  static async open(instance: Instance): Promise<History> {
    const database = await loadIndex(instance.cache);
    const hasGrown = catchUp(database, instance);
    const sql = "SELECT job, runner FROM runs INDEXED BY unfinished WHERE runner IS NOT NULL";
    const gone = selectRows<{ job: string; runner: string }>(database, sql)
      .filter(({ job, runner }) => !isStillRunning(instance, runner, job));
    // A runner may have written its end record and left since the log was read.
    const hasGrownAgain = gone.length > 0 && catchUp(database, instance);
    if (hasGrown || hasGrownAgain) saveIndex(database, instance.cache);
    // This is not in the log, so it is not saved.
    const markDead = "UPDATE runs INDEXED BY unfinished SET result = 'died' WHERE job = ? AND runner = ?";
    runForEach(database, markDead, gone.map(({ job, runner }) => [job, runner]));
    return new History(database);
  }

  /** All runs, oldest first. */
  all(): Run[] {
    return this.select("true");
  }

  /** The runs that took place at least partly in a period, oldest first. */
  during({ since, until }: Period): Run[] {
    return this.select("start < ? AND (start + coalesce(milliseconds, 0) >= ? OR result = 'running')", [until, since]);
  }

  /** The last runs of a job that had one of these results, oldest first. */
  latest(job: string, results: readonly Result[], count = 1): Run[] {
    return this.select(`job = ? AND result IN ${sqlList(results)} ORDER BY start DESC LIMIT ?`, [job, count]);
  }

  /** Every job that has a record, in name order. */
  jobs(): string[] {
    const sql = "SELECT DISTINCT job FROM weeks ORDER BY job";
    return selectRows<{ job: string }>(this.database, sql).map(({ job }) => job);
  }

  /** The statistics of each job that has run, in name order. */
  statistics(): ({ job: string } & Statistics)[] {
    // The weeks hold only what the log says, and a death is not in it.
    const sql = "SELECT job FROM runs INDEXED BY unfinished WHERE runner IS NOT NULL AND result = 'died'";
    const deaths = selectRows<{ job: string }>(this.database, sql);
    return readTotals(this.database).map(({ job, count, failures, durations }) => {
      const died = deaths.filter((each) => each.job === job).length;
      return { job, ...summarize(count + died, failures + died, JSON.parse(`[${durations}]`)) };
    }).filter(({ count }) => count > 0);
  }

  private select(condition: string, parameters: SqlValue[] = []): Run[] {
    // One JSON text leaves sql.js several times faster than the rows would, one by one.
    const sql = `SELECT json_group_array(json_array(job, start, session, result, exit_code, milliseconds)) AS rows
      FROM (SELECT * FROM runs WHERE ${condition})`;
    const rows: RunRow[] = JSON.parse(selectRows<{ rows: string }>(this.database, sql, parameters)[0].rows);
    return rows.sort((a, b) => a[1] - b[1]).map(([job, start, session, result, exitCode, milliseconds]) => (
      { job, start, session, result, exitCode, milliseconds }
    ));
  }
}
