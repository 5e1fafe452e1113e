import { Buffer } from "node:buffer";
import { UsageError, UserError } from "../../cli/errors.ts";
import { type Database, newDatabase, type SqlValue } from "../../store/database.ts";
import { formatCsv } from "../../text/csv.ts";
import { formatTable } from "../../text/table.ts";
import { createTables, fillTables, TABLE_OUTLINE } from "../query/tables.ts";
import type { Context } from "./subcommand.ts";

const QUERY_START = /^(?:\s|--[^\n]*\n|\/\*(?:[^*]|\*(?!\/))*\*\/)*(select|with|values|explain)\b/i;

/** `annex sql QUERY`. The query sees a copy in memory, so it can change nothing. */
export async function sql({ repo, args, report }: Context): Promise<void> {
  const [query] = args.operands;
  if (report.isJson && args.has("csv")) throw new UsageError("--json and --csv exclude each other");
  if (!QUERY_START.test(query)) throw new UserError("sql only reads: give one SELECT");
  const database = await newDatabase();
  createTables(database);
  // A mistake shows before the tables are filled.
  const statements = explained(() => [...database.iterateStatements(query)].length);
  if (statements !== 1) throw new UserError("sql takes one statement");
  await fillTables(repo, database, query);
  database.run("PRAGMA query_only = ON");
  const { columns, rows } = explained(() => run(database, query));
  if (report.isJson) {
    for (const row of rows) {
      report.text(`${JSON.stringify(Object.fromEntries(columns.map((c, at) => [c, row[at]])))}\n`);
    }
    return;
  }
  const cells = rows.map((row) => row.map((cell) => cell ?? ""));
  report.text(args.has("csv") ? formatCsv([columns, ...cells]) : `${formatTable(columns, cells)}\n`);
}

function run(database: Database, query: string): { columns: string[]; rows: (string | number | null)[][] } {
  const plain = (value: SqlValue) => value instanceof Uint8Array ? Buffer.from(value).toString("hex") : value;
  const statement = database.prepare(query);
  const rows = [];
  while (statement.step()) rows.push(statement.get().map(plain));
  return { columns: statement.getColumnNames(), rows };
}

function explained<T>(action: () => T): T {
  try {
    return action();
  } catch (error) {
    const { message } = error as Error;
    throw new UserError(`sql: ${message}${message.startsWith("no such") ? `\nThe tables are ${TABLE_OUTLINE}` : ""}`);
  }
}
