// The repository as a table with a row for each record: CSV, tab-separated text and SQLite.
import { inTransaction, newDatabase, runForEach } from "../../store/database.ts";
import { defuseFormula, formatCsv } from "../../text/csv.ts";
import type { Entry } from "../catalog.ts";
import { type Field, fieldId, fieldKey, GENERAL, IDENTIFICATION, RAWMETADATA } from "../record/record.ts";
import { readTemplate } from "../record/template.ts";
import { FORMAT_VERSION } from "../store/repository.ts";

/** A header and rows. */
export type Table = string[][];

const LONGEST_EXCEL_CELL = 32_766;
const MOST_SQLITE_COLUMNS = 2000;

/** A column for each field outside `RAWMETADATA`. Several values share a cell. */
export function tableOf(entries: readonly Entry[]): Table {
  const columns = new Map<string, Field>();
  for (const record of [readTemplate(undefined), ...entries.map((entry) => entry.record)]) {
    for (const field of record) {
      if (field.name && field.section !== RAWMETADATA && !columns.has(fieldId(field))) {
        columns.set(fieldId(field), field);
      }
    }
  }
  const rank = ({ section }: Field): number => section === GENERAL ? 0 : section === IDENTIFICATION ? 2 : 1;
  const ordered = [...columns.values()].sort((a, b) => rank(a) - rank(b));
  const taken = new Set<string>();
  const header = ordered.map(({ section, name }) => {
    const isPlain = [GENERAL, IDENTIFICATION].includes(section) && !taken.has(fieldKey(name));
    if (isPlain) taken.add(fieldKey(name));
    return isPlain ? name : `${section}:${name}`;
  });
  const ids = ordered.map(fieldId);
  const rows = entries.map(({ record }) => {
    const cells = new Map(record.map((field) => [fieldId(field), field.values.join("; ")]));
    return ids.map((id) => cells.get(id) ?? "");
  });
  return [header, ...rows];
}

/** CSV for Excel, which needs the byte-order mark to read UTF-8, and breaks a row at a cell that is too long. */
export function formatExcelCsv(table: Table, separator: string): string {
  // An Excel that expects the other separator starts new cells inside ours.
  const spell = (cell: string): string => cell.replace(/(?<=[,;\n]"?)(?==|[+@-]\S)/g, "'").slice(0, LONGEST_EXCEL_CELL);
  return `\ufeff${formatCsv(table.map((row) => row.map(spell)), "\r\n", separator)}`;
}

/** One line for each row, without quoting. */
export function formatTabs(table: Table): string {
  // A spreadsheet takes a leading quote for the start of a quoted cell, which may then hold a formula.
  const spell = (cell: string): string => defuseFormula(cell.replace(/\s+/g, " ")).replace(/^"/, "'\"");
  return table.map((row) => `${row.map(spell).join("\t")}\n`).join("");
}

/** A database with the table as `metadata`, and every single value, also the raw ones, as a row of `fields`. */
export async function sqliteBytes(table: Table, entries: readonly Entry[]): Promise<Uint8Array> {
  const [header, ...rows] = table.map((row) => row.slice(0, MOST_SQLITE_COLUMNS));
  const database = await newDatabase();
  try {
    database.exec(`
      PRAGMA user_version = ${FORMAT_VERSION};
      CREATE TABLE metadata (${header.map((name) => `"${name.replaceAll('"', '""')}" TEXT`).join(", ")});
      CREATE TABLE fields (checksum TEXT, section TEXT, name TEXT, value TEXT)`);
    inTransaction(database, () => {
      runForEach(database, `INSERT INTO metadata VALUES (${header.map(() => "?").join()})`, rows);
      runForEach(database, "INSERT INTO fields VALUES (?, ?, ?, ?)", valueRows(entries));
    });
    return database.export();
  } finally {
    database.close();
  }
}

function* valueRows(entries: readonly Entry[]): Generator<string[]> {
  for (const { checksum, record } of entries) {
    for (const { section, name, values } of record) for (const value of values) yield [checksum, section, name, value];
  }
}
