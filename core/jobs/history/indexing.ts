import { Buffer } from "node:buffer";
import { readSync } from "node:fs";
import { format as formatBytes } from "@std/fmt/bytes";
import { type Database, inTransaction, runForEach, selectRows } from "../../store/database.ts";
import { Progress } from "../../text/progress.ts";
import type { Instance } from "../instance.ts";
import { type LogFile, logFiles, wholeLines } from "../log/log_files.ts";
import { parseRecords } from "../log/records.ts";
import { ChangedWeeks } from "./weeks.ts";

/** What the index knows of one log file. It holds the records before the offset `indexed`. */
interface IndexedFile {
  id: string;
  size: number;
  modified: number;
  indexed: number;
  fingerprint: string;
}

const FINGERPRINT_BYTES = 48;

// An end record wins over its start record, in whichever order the files are read.
const INSERT_RUNS = `
  INSERT INTO runs
  SELECT value->>0, value->>1, value->>2, value->>3, value->>4, value->>5, value->>6 FROM json_each(?) WHERE true
  ON CONFLICT DO UPDATE SET
    result = excluded.result, exit_code = excluded.exit_code, milliseconds = excluded.milliseconds, runner = NULL
  WHERE excluded.runner IS NULL`;

/** Brings the index up to date with the logs, and tells whether it changed. */
export function catchUp(database: Database, instance: Instance): boolean {
  return inTransaction(database, () => {
    const outcome = addNewRecords(database, instance);
    if (outcome !== "stale") return outcome === "grown";
    database.exec("DELETE FROM runs; DELETE FROM weeks; DELETE FROM files");
    addNewRecords(database, instance);
    return true;
  });
}

/** `stale` means that a log was removed or rewritten, so that the index may hold what the logs do not. */
function addNewRecords(database: Database, instance: Instance): "same" | "grown" | "stale" {
  const unseen = new Map(selectRows<IndexedFile>(database, "SELECT * FROM files").map((file) => [file.id, file]));
  let hasGrown = false;
  for (const file of logFiles(instance)) {
    const known = unseen.get(file.id);
    unseen.delete(file.id);
    if (known?.size === file.size && known.modified === file.modified) continue;
    if (known && (file.size <= known.size || fingerprint(file, known.indexed) !== known.fingerprint)) return "stale";
    const indexed = addRecords(database, file, known?.indexed ?? 0);
    const row = [file.id, file.size, file.modified, indexed, fingerprint(file, indexed)];
    runForEach(database, "REPLACE INTO files VALUES (?, ?, ?, ?, ?)", [row]);
    hasGrown = true;
  }
  return unseen.size > 0 ? "stale" : hasGrown ? "grown" : "same";
}

function addRecords(database: Database, file: LogFile, from: number): number {
  const progress = new Progress(`indexing ${file.path}`, file.size - from, formatBytes);
  const weeks = new ChangedWeeks();
  let indexed = from;
  for (const { bytes, end } of wholeLines(file, from)) {
    const rows = new Map<string, unknown[]>();
    for (const record of parseRecords(bytes.toString("utf8"), file.path)) {
      const { job, start, session, result, exitCode, milliseconds, runner } = record;
      rows.set(`${session} ${job} ${start}`, [job, start, session, result, exitCode, milliseconds, runner]);
      weeks.add(record);
    }
    // One call with JSON is several times faster than one call a row.
    if (rows.size > 0) runForEach(database, INSERT_RUNS, [[JSON.stringify([...rows.values()])]]);
    progress.advance(end - indexed);
    indexed = end;
  }
  weeks.sumUp(database);
  progress.finish();
  return indexed;
}

/** The first bytes of a file and those before an offset: they differ when it was emptied and has grown again. */
function fingerprint({ fd }: LogFile, offset: number): string {
  const length = Math.min(FINGERPRINT_BYTES, offset);
  const bytes = Buffer.alloc(2 * length);
  readSync(fd, bytes, 0, length, 0);
  readSync(fd, bytes, length, length, offset - length);
  return bytes.toString("base64");
}
