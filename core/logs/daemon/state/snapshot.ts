import { Buffer } from "node:buffer";
import { readFileSync } from "node:fs";
import { unlessMissing } from "../../../platform/errno.ts";
import {
  DamagedDatabaseError,
  type Database,
  isDamage,
  openDatabase,
  selectRows,
  type SqlValue,
} from "../../../store/database.ts";
import type { Layout } from "../config/layout.ts";
import { decodeJournal } from "./journal.ts";
import { applyChange, type Change, DEFAULTS, MIGRATIONS, type StateKey } from "./schema.ts";
import type { Segment } from "./segments.ts";

/** A collection run. Its times are local, and `end` is empty while it is active. */
export interface Run {
  run: number;
  begin: string;
  end: string;
}

/** Lines by level. */
export type Counts = Record<string, number>;

/** The state as it was last committed: `state.db` with its journal. Taking one needs no lock. */
export class Snapshot {
  private readonly values = new Map<string, string>();
  /** How many bytes of the journal are sound, and how many follow them. */
  readonly journal = { length: 0, torn: 0 };

  private constructor(readonly layout: Layout, readonly database: Database) {
    for (const { key, value } of this.rows<{ key: string; value: string }>("SELECT * FROM state")) {
      this.values.set(key, value);
    }
  }

  static async take(layout: Layout): Promise<Snapshot> {
    // The journal comes first: a checkpoint between the two reads then only makes it redundant.
    const bytes = unlessMissing(() => readFileSync(layout.journal)) ?? Buffer.alloc(0);
    try {
      const snapshot = new Snapshot(layout, await openDatabase(layout.database, MIGRATIONS));
      snapshot.replay(bytes);
      return snapshot;
    } catch (error) {
      if (!(error instanceof DamagedDatabaseError) && !isDamage(error)) throw error;
      const cause = isDamage(error) && !(error instanceof DamagedDatabaseError) ? `${layout.database}: ` : "";
      throw new DamagedDatabaseError(
        `${cause}${(error as Error).message}; restore ${layout.state}, or start afresh with 'lgcheckd -a reset'`,
      );
    }
  }

  /** Takes a snapshot for the time that `action` runs. */
  static async use<T>(layout: Layout, action: (state: Snapshot) => T | Promise<T>): Promise<T> {
    const state = await Snapshot.take(layout);
    try {
      return await action(state);
    } finally {
      state.close();
    }
  }

  value(key: StateKey): string {
    return this.values.get(key) ?? DEFAULTS[key];
  }

  get activeRun(): number {
    return Number(this.value("collect_run"));
  }

  rows<Row>(sql: string, ...parameters: SqlValue[]): Row[] {
    return selectRows<Row>(this.database, sql, parameters);
  }

  runs(): Run[] {
    return this.rows<Run>("SELECT * FROM collect ORDER BY run");
  }

  /** The name of each logfile that ever existed, by id. */
  logfiles(): Map<number, string> {
    const rows = this.rows<{ id: number; filename: string }>("SELECT * FROM logfile ORDER BY filename");
    return new Map(rows.map(({ id, filename }) => [id, filename]));
  }

  /** The lines of these runs, by logfile id. */
  counts(firstRun: number, lastRun: number): Map<number, Counts> {
    const sql = `SELECT logfile_id AS id, level, sum(count) AS count FROM counter
      WHERE collect_run BETWEEN ? AND ? GROUP BY 1, 2`;
    const counts = new Map<number, Counts>();
    for (
      const { id, level, count } of this.rows<{ id: number; level: string; count: number }>(sql, firstRun, lastRun)
    ) {
      counts.set(id, { ...counts.get(id), [level]: count });
    }
    return counts;
  }

  /** What each source noted under a key, by its name. */
  notes<T>(key: string): Map<string, T> {
    const sql = "SELECT filename, value FROM source WHERE key = ? AND value != 'null'";
    const rows = this.rows<{ filename: string; value: string }>(sql, key);
    return new Map(rows.map(({ filename, value }) => [filename, JSON.parse(value)]));
  }

  /** The segments of one stream, or of all, in the order in which they were begun. */
  segments(stream?: string): Segment[] {
    return this.rows<Segment>("SELECT * FROM segment WHERE ?1 IS NULL OR stream = ?1 ORDER BY id", stream ?? null);
  }

  /** Makes the next change in memory. */
  apply(change: Change): void {
    const sequence = Number(this.value("sequence")) + 1;
    applyChange(this.database, change, sequence);
    for (const [key, value] of [...change.state ?? [], ["sequence", sequence]]) this.values.set(`${key}`, `${value}`);
  }

  close(): void {
    this.database.close();
  }

  private replay(bytes: Buffer): void {
    const { records, length } = decodeJournal(bytes);
    for (const [sequence, change] of records) {
      const expected = Number(this.value("sequence")) + 1;
      if (sequence > expected) throw new DamagedDatabaseError(`${this.layout.database} is older than its journal`);
      if (sequence === expected) this.apply(change);
    }
    Object.assign(this.journal, { length, torn: bytes.length - length });
  }
}
