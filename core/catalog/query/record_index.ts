import { join } from "@std/path";
import { ignoring } from "../../platform/errno.ts";
import {
  type Database,
  inTransaction,
  isDamage,
  type Migrations,
  openIndex,
  runForEach,
  saveDatabase,
  type SqlValue,
} from "../../store/database.ts";
import { remove } from "../../store/files.ts";
import { Progress } from "../../text/progress.ts";
import type { Messages } from "../messages.ts";
import type { MetaRecord } from "../record/record.ts";
import { isSettled, signatureOf } from "../store/record_file.ts";
import type { Repository } from "../store/repository.ts";
import { describeError, isExpected } from "../../cli/errors.ts";

/** One index of the repository. It has a table `entries`, whose first column, `record`, is an `id` of `records`. */
export interface IndexLayout {
  file: string;
  /** The rest of the statement that creates `entries`. */
  entries: string;
  /** The other columns of the rows for a record. */
  rowsOf(record: MetaRecord): SqlValue[][];
}

/** What an index is made of, and whom it tells of records that cannot be read. */
export interface IndexSource {
  repository: Repository;
  messages: Messages;
}

function migrationsOf({ entries }: IndexLayout): Migrations {
  return [`
    CREATE TABLE state (repository TEXT NOT NULL);
    INSERT INTO state VALUES ('none');
    CREATE TABLE records (id INTEGER PRIMARY KEY, checksum TEXT NOT NULL, signature TEXT NOT NULL);
    CREATE TABLE entries ${entries}`];
}

/** Deletes an index, so that the next query builds it again. */
export function dropIndex(repository: Repository, layout: IndexLayout): void {
  remove(join(repository.databaseDir, layout.file));
}

/** Runs a query on an index, after bringing that up to date. An index that is damaged is built again. */
export async function queryIndex<T>(
  source: IndexSource,
  layout: IndexLayout,
  query: (index: Database) => T,
): Promise<T> {
  const path = join(source.repository.databaseDir, layout.file);
  async function attempt(): Promise<T> {
    const database = await openIndex(path, migrationsOf(layout));
    try {
      const now = signatureOf(source.repository.folder);
      if (selectText(database, "SELECT repository FROM state") !== now) {
        const isTrusted = isSettled(now);
        const isComplete = inTransaction(database, () => refresh(database, source, layout));
        database.run("UPDATE state SET repository = ?", [isTrusted && isComplete ? now : "none"]);
        ignoring(
          ["ENOENT", "EACCES", "EPERM", "EROFS", "EBUSY"],
          () => saveDatabase(database, path, { durable: false }),
        );
      }
      return query(database);
    } finally {
      database.close();
    }
  }
  try {
    return await attempt();
  } catch (error) {
    if (!isDamage(error)) throw error;
    remove(path);
    return attempt();
  }
}

/** The one value that a query gives. Joining many rows into one text is far faster than stepping through them. */
export function selectText(database: Database, sql: string, parameters: SqlValue[] = []): string {
  return String(database.exec(sql, parameters)[0]?.values[0][0] ?? "");
}

/** Reads the records that have changed, and returns whether all of them could be read. */
function refresh(database: Database, { repository, messages }: IndexSource, layout: IndexLayout): boolean {
  const stored: [string, string, number][] = JSON.parse(
    selectText(database, "SELECT json_group_array(json_array(checksum, signature, id)) FROM records"),
  );
  const stale = new Map(stored.map(([checksum, signature, id]) => [`${checksum} ${signature}`, id]));
  let nextId = stored.reduce((highest, [, , id]) => Math.max(highest, id), 0) + 1;
  let isComplete = true;
  const checksums = repository.checksums();
  const progress = new Progress("updating the index", checksums.length);
  const width = Number(selectText(database, "SELECT count(*) FROM pragma_table_info('entries')"));
  const addRecord = database.prepare("INSERT INTO records VALUES (?, ?, ?)");
  const addEntry = database.prepare(`INSERT OR IGNORE INTO entries VALUES (${Array(width).fill("?").join()})`);
  for (const checksum of checksums) {
    progress.advance();
    try {
      const signature = signatureOf(repository.pathOf(checksum));
      const record = stale.delete(`${checksum} ${signature}`) ? undefined : repository.read(checksum);
      if (!record) continue;
      const id = nextId++;
      addRecord.run([id, checksum, signature]);
      for (const row of layout.rowsOf(record)) addEntry.run([id, ...row]);
    } catch (error) {
      if (!isExpected(error)) throw error;
      messages.warn(`${describeError(error)}; this record is left out`);
      isComplete = false;
    }
  }
  progress.finish();
  runForEach(database, "DELETE FROM records WHERE id = ?", [...stale.values()].map((id) => [id]));
  if (stale.size > 0) database.run("DELETE FROM entries WHERE record NOT IN (SELECT id FROM records)");
  return isComplete;
}
