// An index stores columns, not rows: one cell holds one field of all records whose checksums start alike. sql.js takes
// long over each row, and this way a query reads 256 of them for each field that it names.
import { createHash } from "node:crypto";
import { join } from "@std/path";
import { describeError, isExpected } from "../../cli/errors.ts";
import { ignoring } from "../../platform/errno.ts";
import {
  type Database,
  inTransaction,
  isDamage,
  openIndex,
  runForEach,
  saveDatabase,
  selectRows,
} from "../../store/database.ts";
import { remove } from "../../store/files.ts";
import { Progress } from "../../text/progress.ts";
import type { Messages } from "../messages.ts";
import type { MetaRecord } from "../record/record.ts";
import { isSettled, signatureOf } from "../store/record_file.ts";
import type { Repository } from "../store/repository.ts";

/** What one index holds of each record. All have the column `checksum` as well. */
export interface IndexLayout {
  file: string;
  columnsOf(record: MetaRecord): Iterable<readonly [name: string, values: readonly string[]]>;
}

/** What an index is made of, and whom it tells of records that cannot be read. */
export interface IndexSource {
  repository: Repository;
  messages: Messages;
}

const MIGRATIONS = [`
  CREATE TABLE state (repository TEXT NOT NULL);
  INSERT INTO state VALUES ('none');
  CREATE TABLE blocks (prefix TEXT PRIMARY KEY, records INTEGER NOT NULL, digest TEXT NOT NULL);
  CREATE TABLE cells (prefix TEXT, name TEXT, content TEXT NOT NULL, PRIMARY KEY (prefix, name))`];
// No value has control characters, so these can stand between values and between records.
const VALUE_MARK = "\x1f";
const RECORD_MARK = "\x1e";

/** The records whose checksums have the same first two digits. */
export class Block {
  private readonly columns = new Map<string, string[]>();

  constructor(readonly records: number, private readonly load: (name: string) => string) {}

  /** The values in a column of one of its records, which are numbered from 0. */
  values(name: string, record: number): string[] {
    let cells = this.columns.get(name);
    if (!cells) this.columns.set(name, cells = this.load(name).split(RECORD_MARK));
    const cell = cells[record];
    return !cell ? [] : cell.includes(VALUE_MARK) ? cell.split(VALUE_MARK) : [cell];
  }
}

/** Deletes an index, so that the next query builds it again. */
export function dropIndex(repository: Repository, layout: IndexLayout): void {
  remove(join(repository.databaseDir, layout.file));
}

/** What `query` finds in each block of an index, once that is up to date. An index that is damaged is built again. */
export async function queryIndex<T>(
  source: IndexSource,
  layout: IndexLayout,
  query: (block: Block) => T[],
): Promise<T[]> {
  const path = join(source.repository.databaseDir, layout.file);
  async function attempt(): Promise<T[]> {
    const database = await openIndex(path, MIGRATIONS);
    try {
      if (bringUpToDate(database, source, layout)) {
        ignoring(
          ["ENOENT", "EACCES", "EPERM", "EROFS", "EBUSY"],
          () => saveDatabase(database, path, { durable: false }),
        );
      }
      const cell = database.prepare("SELECT content FROM cells WHERE prefix = ? AND name = ?");
      const blocks = selectRows<{ prefix: string; records: number }>(database, "SELECT prefix, records FROM blocks");
      // Outside a transaction, SQLite would lock the file and look for a journal anew for each cell.
      return inTransaction(
        database,
        () =>
          blocks.flatMap(({ prefix, records }) =>
            query(new Block(records, (name) => String(cell.get([prefix, name])[0] ?? "")))
          ),
      );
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

/** Reads those blocks again in which a record has changed. Returns false if the repository was not touched at all. */
function bringUpToDate(database: Database, source: IndexSource, layout: IndexLayout): boolean {
  const { repository } = source;
  const now = signatureOf(repository.folder);
  if (selectRows<{ repository: string }>(database, "SELECT repository FROM state")[0]?.repository === now) return false;
  let isTrusted = isSettled(now);
  const stored = selectRows<{ prefix: string; digest: string }>(database, "SELECT prefix, digest FROM blocks");
  const digests = new Map(stored.map(({ prefix, digest }) => [prefix, digest]));
  const blocks = new Map<string, string[]>(stored.map(({ prefix }) => [prefix, []]));
  const checksums = repository.checksums().sort();
  for (const checksum of checksums) {
    const prefix = checksum.slice(0, 2);
    if (!blocks.has(prefix)) blocks.set(prefix, []);
    blocks.get(prefix)!.push(checksum);
  }
  const progress = new Progress("updating the index", checksums.length);
  inTransaction(database, () => {
    for (const [prefix, members] of blocks) {
      const signatures = members.map((checksum) => checksum + signatureOf(repository.pathOf(checksum)));
      const digest = createHash("sha256").update(signatures.join()).digest("hex");
      progress.advance(members.length);
      if (digests.get(prefix) === digest) continue;
      const { columns, isComplete } = readBlock(members, source, layout);
      isTrusted &&= isComplete;
      database.run("REPLACE INTO blocks VALUES (?, ?, ?)", [prefix, members.length, isComplete ? digest : ""]);
      database.run("DELETE FROM cells WHERE prefix = ?", [prefix]);
      const rows = [...columns].map(([name, cells]) => [prefix, name, cells.join(RECORD_MARK)]);
      runForEach(database, "INSERT INTO cells VALUES (?, ?, ?)", rows);
    }
    database.run("UPDATE state SET repository = ?", [isTrusted ? now : "none"]);
  });
  progress.finish();
  return true;
}

function readBlock(
  checksums: string[],
  { repository, messages }: IndexSource,
  layout: IndexLayout,
): { columns: Map<string, string[]>; isComplete: boolean } {
  const columns = new Map<string, string[]>();
  let isComplete = true;
  checksums.forEach((checksum, at) => {
    try {
      for (const [name, values] of layout.columnsOf(repository.read(checksum) ?? [])) {
        if (!columns.has(name)) columns.set(name, []);
        columns.get(name)![at] = values.join(VALUE_MARK);
      }
    } catch (error) {
      if (!isExpected(error)) throw error;
      messages.warn(`${describeError(error)}; this record is left out`);
      isComplete = false;
    }
  });
  return { columns: columns.set("checksum", checksums), isComplete };
}
