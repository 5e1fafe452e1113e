import { type Database, inTransaction, type Migrations, runForEach, type SqlValue } from "../../../store/database.ts";

/** The format of `state.db`. Its version is also that of the journal and the segments. */
export const MIGRATIONS: Migrations = [`
  CREATE TABLE state (key TEXT PRIMARY KEY, value TEXT);
  CREATE TABLE collect (run INTEGER PRIMARY KEY, "begin" TEXT, "end" TEXT);
  CREATE TABLE logfile (id INTEGER PRIMARY KEY, filename TEXT UNIQUE);
  CREATE TABLE counter (
    collect_run INTEGER, logfile_id INTEGER, level TEXT, count INTEGER, PRIMARY KEY (collect_run, logfile_id, level)
  ) WITHOUT ROWID;
  CREATE TABLE "match" (collect_run INTEGER, logfile_id INTEGER, timestamp TEXT, level TEXT, message TEXT);
  CREATE TABLE source (filename TEXT, key TEXT, value TEXT, PRIMARY KEY (filename, key));
  CREATE TABLE segment (id INTEGER PRIMARY KEY, stream TEXT, length INTEGER, consumed INTEGER);
  CREATE TABLE template (text TEXT PRIMARY KEY, collect_run INTEGER)`];

/** What a journal record can do. The names and their parameters are part of the stored format. */
const STATEMENTS = {
  state: "INSERT OR REPLACE INTO state VALUES (?, ?)",
  runs: "INSERT OR REPLACE INTO collect VALUES (?, ?, ?)",
  logfiles: "INSERT INTO logfile VALUES (?, ?)",
  counts: "INSERT INTO counter VALUES (?, ?, ?, ?) ON CONFLICT DO UPDATE SET count = count + excluded.count",
  sources: "INSERT OR REPLACE INTO source VALUES (?, ?, ?)",
  forgottenSources: "DELETE FROM source WHERE filename = ?",
  segments: "INSERT INTO segment VALUES (?, ?, ?, 0) ON CONFLICT DO UPDATE SET length = excluded.length",
  consumed: "UPDATE segment SET consumed = ?2 WHERE id = ?1",
  droppedSegments: "DELETE FROM segment WHERE id = ?",
  templates: "INSERT OR REPLACE INTO template VALUES (?, ?)",
  keptTemplates: "DELETE FROM template WHERE text NOT IN (SELECT text FROM template ORDER BY collect_run DESC LIMIT ?)",
} as const;

/** Changes that are made together: for each statement, its rows of parameters. */
export type Change = { [Name in keyof typeof STATEMENTS]?: SqlValue[][] };

/** The keys of the table `state`, with the values that they have until they are set. */
export const DEFAULTS = {
  /** The number of the last journal record that the database holds. */
  sequence: "0",
  collect_run: "1",
  /** The last run whose report is on disk. */
  reported_run: "0",
  collection: "enabled",
  /** What COLLECT said at the last start. */
  configured_collection: "enabled",
  interfacestart: "enabled",
  suspended: "no",
  writemode: "SINGLE",
  last_segment: "0",
  /** JSON: for each LOGFILE, when it was first in force. */
  defined_since: "{}",
  /** JSON: for each interface, the calls that its full queue turned away. */
  dropped_calls: "{}",
} as const;

/** A key of the table `state`. */
export type StateKey = keyof typeof DEFAULTS;

/** Makes a change, as the journal record of this number. */
export function applyChange(database: Database, change: Change, sequence: number): void {
  inTransaction(database, () => {
    for (const [name, sql] of Object.entries(STATEMENTS)) {
      const rows = change[name as keyof Change];
      if (rows?.length) runForEach(database, sql, rows);
    }
    database.run(STATEMENTS.state, ["sequence", String(sequence)]);
  });
}
