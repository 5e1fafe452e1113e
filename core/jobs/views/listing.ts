import { print, printJson } from "../../cli/output.ts";
import { formatTable } from "../../text/table.ts";
import { type Color, painter } from "../../text/terminal.ts";
import { formatDuration } from "../../text/time.ts";

/** Rows of one kind, as a table and as JSON. */
export interface Listing<Row> {
  rows: readonly Row[];
  /** Each column's title, and its cell for a row. */
  columns: Record<string, (row: Row) => string | number>;
  json(row: Row): unknown;
}

/** What the user wants to see of a listing. */
export interface View {
  /** Takes the cells of a row, joined by single blanks. Undefined keeps every row. */
  query?: { test(text: string): boolean };
  asJson: boolean;
  hidesEmptyTable?: boolean;
}

const COLORS = new Map<string, Color>([
  ["ok", "green"],
  ["running", "blue"],
  ...["failed", "timeout", "interrupted", "died", "missed", "undefined"].map((word) => [word, "red"] as const),
  ...["False", "disabled", "locked", "overlap", "syntax", "unusual"].map((word) => [word, "yellow"] as const),
]);

/** Prints the rows that match the query, and returns how many they are. */
export function showListing<Row>({ rows, columns, json }: Listing<Row>, view: View): number {
  const { query, asJson, hidesEmptyTable } = view;
  const cellsOf = (row: Row): (string | number)[] => Object.values(columns).map((cell) => cell(row));
  const shown = query ? rows.filter((row) => query.test(cellsOf(row).filter((cell) => cell !== "").join(" "))) : rows;
  if (asJson) printJson(shown.map(json));
  else if (shown.length > 0 || !hidesEmptyTable) {
    const paint = painter();
    const style = (cell: string): string => COLORS.has(cell.trim()) ? paint(COLORS.get(cell.trim())!, cell) : cell;
    print(formatTable(Object.keys(columns), shown.map(cellsOf), style));
  }
  return shown.length;
}

/** A duration as `HH:MM:SS.SSS`, or `-` when it is unknown. */
export function formatSeconds(seconds: number | null): string {
  if (seconds === null) return "-";
  const milliseconds = Math.max(0, Math.round(seconds * 1000));
  return `${formatDuration(Math.floor(milliseconds / 1000))}.${String(milliseconds % 1000).padStart(3, "0")}`;
}

/** A time for JSON. */
export function isoTime(time: number | null | undefined): string | null {
  return typeof time === "number" ? new Date(time).toISOString() : null;
}
