import { readFileSync } from "node:fs";
import type { Database, SqlJsStatic, SqlValue } from "sql.js";
import { UserError } from "../cli/errors.ts";
import { unlessMissing } from "../platform/errno.ts";
import { writeFileAtomic, type WriteOptions } from "./atomic_write.ts";
import { refuseNewerFormat } from "./format_version.ts";

export type { Database, SqlValue };

/** The format of a database: the SQL that leads to version 1, then to 2, and so on. Released steps never change. */
export type Migrations = readonly string[];

/** A file that is no database, or not the expected one. */
export class DamagedDatabaseError extends UserError {}

let engine: Promise<SqlJsStatic> | undefined;

/** Starts to load sql.js, which takes a while, and does not wait for it. */
export async function startEngine(): Promise<void> {
  const { loadEngine } = await import("./sql_engine.ts");
  engine ??= loadEngine();
}

/** A database in memory, empty or from the bytes of a file. */
export async function newDatabase(bytes?: Uint8Array): Promise<Database> {
  await startEngine();
  return new (await engine!).Database(bytes);
}

/** Loads a database, or starts one if the file is missing, and migrates it in memory. A newer format is refused. */
export async function openDatabase(path: string, migrations: Migrations): Promise<Database> {
  return await databaseFrom(unlessMissing(() => readFileSync(path)), path, migrations);
}

async function databaseFrom(bytes: Uint8Array | undefined, path: string, migrations: Migrations): Promise<Database> {
  const database = await newDatabase(bytes);
  try {
    return migrate(database, path, migrations);
  } catch (error) {
    database.close();
    if (error instanceof UserError || !bytes) throw error;
    throw new DamagedDatabaseError(`${path} is damaged: ${(error as Error).message}`);
  }
}

/** Opens a database that is only an index, and so starts empty when it is damaged. */
export async function openIndex(path: string, migrations: Migrations): Promise<Database> {
  // The engine compiles on another thread while the file is read.
  await startEngine();
  return await indexFrom(unlessMissing(() => readFileSync(path)), path, migrations);
}

/** As `openIndex`, for a file that has been read. */
export async function indexFrom(
  bytes: Uint8Array | undefined,
  path: string,
  migrations: Migrations,
): Promise<Database> {
  try {
    return await databaseFrom(bytes, path, migrations);
  } catch (error) {
    if (!(error instanceof DamagedDatabaseError)) throw error;
    return migrate(await newDatabase(), path, migrations);
  }
}

/** Whether a query failed because the file was damaged further in than opening it looks. */
export function isDamage(error: unknown): boolean {
  return error instanceof Error && /malformed|not a database|no such (table|column)/.test(error.message);
}

/** Writes a database whole and atomically. sql.js frees the prepared statements when it does. */
export function saveDatabase(database: Database, path: string, options?: WriteOptions): void {
  writeFileAtomic(path, database.export(), options);
}

/** The rows of a query, as objects keyed by column. */
export function selectRows<Row>(database: Database, sql: string, parameters: SqlValue[] = []): Row[] {
  const statement = database.prepare(sql, parameters);
  try {
    const rows: Row[] = [];
    while (statement.step()) rows.push(statement.getAsObject() as Row);
    return rows;
  } finally {
    statement.free();
  }
}

/** Runs one statement for each row of parameters. */
export function runForEach(database: Database, sql: string, rows: Iterable<SqlValue[]>): void {
  const statement = database.prepare(sql);
  try {
    for (const row of rows) statement.run(row);
  } finally {
    statement.free();
  }
}

/** Runs `action` so that all of its changes are made or none. Transactions may nest. */
export function inTransaction<T>(database: Database, action: () => T): T {
  database.run("SAVEPOINT work");
  try {
    return action();
  } catch (error) {
    database.run("ROLLBACK TO work");
    throw error;
  } finally {
    database.run("RELEASE work");
  }
}

function migrate(database: Database, path: string, migrations: Migrations): Database {
  const [{ user_version: version }] = selectRows<{ user_version: number }>(database, "PRAGMA user_version");
  refuseNewerFormat(path, version, migrations.length);
  // Reading the schema shows a truncated file now, and not in the middle of the work.
  database.exec("SELECT count(*) FROM sqlite_master");
  if (version < migrations.length) {
    database.exec(`${migrations.slice(version).join(";\n")};\nPRAGMA user_version = ${migrations.length}`);
  }
  return database;
}
