// The tables of `annex sql`. They are filled anew for each query, from the same sources as every other answer.
import { type Database, inTransaction, runForEach, type SqlValue } from "../../store/database.ts";
import { formatTimestamp } from "../../text/time.ts";
import { SYMLINK_MODE } from "../git/objects.ts";
import { listStaged } from "../git/staging.ts";
import { loadLogs } from "../index/logs.ts";
import { keysOfBlobs } from "../index/pointers.ts";
import { keyBackend, keySize } from "../keys/key.ts";
import { keyLocations, keyOfLogPath } from "../logs/key_logs.ts";
import { groupsOf, knownUuids, remoteUuids, trustOf } from "../logs/repositories.ts";
import { readLog } from "../logs/top_logs.ts";
import { readMetadata } from "../metadata/fields.ts";
import { hasObject } from "../objects.ts";
import type { Repository } from "../repository.ts";

interface Sources {
  repo: Repository;
  files: { path: string; key: string; isLocked: boolean }[];
  keys: string[];
}

interface Table {
  columns: string;
  log?: "location" | "metadata";
  rows(sources: Sources): Iterable<SqlValue[]>;
}

const TABLES: Record<string, Table> = {
  files: {
    columns: "path TEXT, key TEXT, locked INTEGER",
    rows: ({ files }) => files.map(({ path, key, isLocked }) => [path, key, Number(isLocked)]),
  },
  keys: {
    columns: "key TEXT, backend TEXT, size INTEGER, present INTEGER",
    *rows({ repo, keys }) {
      for (const key of keys) yield [key, keyBackend(key), keySize(key) ?? null, Number(hasObject(repo, key))];
    },
  },
  metadata: {
    columns: "key TEXT, field TEXT COLLATE NOCASE, value TEXT, number NUMERIC, changed TEXT",
    log: "metadata",
    *rows({ repo, keys }) {
      for (const key of keys) {
        for (const [field, { values, clock }] of readMetadata(repo, key).fields) {
          const changed = formatTimestamp(parseInt(clock) * 1000);
          for (const value of values) yield [key, field, value, /^-?\d+(\.\d+)?$/.test(value) ? value : null, changed];
        }
      }
    },
  },
  locations: {
    columns: "key TEXT, uuid TEXT",
    log: "location",
    *rows({ repo, keys }) {
      for (const key of keys) for (const uuid of keyLocations(repo, key)) yield [key, uuid];
    },
  },
  repositories: {
    columns: "uuid TEXT, description TEXT, remote TEXT, trust TEXT, groups TEXT, here INTEGER",
    rows: ({ repo }) =>
      knownUuids(repo).map((uuid) => [
        uuid,
        readLog(repo, "uuid.log").get(uuid) ?? null,
        remoteUuids(repo).find((remote) => remote[1] === uuid)?.[0] ?? null,
        trustOf(repo, uuid),
        groupsOf(repo, uuid).join(" "),
        Number(uuid === repo.uuid),
      ]),
  },
};

/** Each table with the names of its columns. */
export const TABLE_OUTLINE: string = Object.entries(TABLES)
  .map(([name, { columns }]) => `${name}(${columns.replace(/ [A-Z]+/g, "")})`).join(", ");

/** Creates the tables, empty. */
export function createTables(database: Database): void {
  for (const [name, { columns }] of Object.entries(TABLES)) database.run(`CREATE TABLE ${name} (${columns})`);
}

/** Fills the tables that a query mentions. */
export async function fillTables(repo: Repository, database: Database, query: string): Promise<void> {
  const tables = Object.entries(TABLES).filter(([name]) => new RegExp(`\\b${name}\\b`, "i").test(query));
  const staged = repo.top === undefined ? [] : listStaged(repo.git);
  const byBlob = await keysOfBlobs(repo, staged);
  const files = staged.map(({ path, oid, mode }) => ({ path, key: byBlob.get(oid)!, isLocked: mode === SYMLINK_MODE }))
    .filter(({ key }) => key);
  const paths = tables.some(([name, { log }]) => log || name === "keys") ? repo.branch.paths() : [];
  const logged = paths.flatMap((path) => keyOfLogPath(path, "location") ?? keyOfLogPath(path, "metadata") ?? []);
  const keys = [...new Set([...files.map(({ key }) => key), ...logged])].sort();
  await loadLogs(repo, keys, ...tables.flatMap(([, { log }]) => log ?? []));
  for (const [name, { columns, rows }] of tables) {
    const insert = `INSERT INTO ${name} VALUES (${columns.replace(/[^,]+/g, "?")})`;
    inTransaction(database, () => runForEach(database, insert, rows({ repo, files, keys })));
    if (/\bkey\b/.test(columns)) database.run(`CREATE INDEX ${name}_by_key ON ${name} (key)`);
  }
}
