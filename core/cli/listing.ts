import { formatColumns } from "../text/table.ts";
import { type Color, type Paint, painter, paintPlain } from "../text/terminal.ts";
import { print, printJson } from "./output.ts";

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
  /** Keeps colour away from a terminal too. */
  isPlain?: boolean;
}

const COLORS = new Map<string, Color>([
  ...["ok", "done"].map((word) => [word, "green"] as const),
  ...["running", "run"].map((word) => [word, "blue"] as const),
  ...["failed", "timeout", "interrupted", "died", "missed", "undefined"].map((word) => [word, "red"] as const),
  ...["False", "disabled", "locked", "overlap", "syntax", "unusual", "stabbed"].map((word) =>
    [word, "yellow"] as const
  ),
]);

/** Prints the rows that match the query, and returns how many they are. */
export function showListing<Row>(listing: Listing<Row>, view: View): number {
  const { query, asJson, hidesEmptyTable } = view;
  const textOf = (row: Row): string => cellsOf(listing, row).filter((cell) => cell !== "").join(" ");
  const rows = query ? listing.rows.filter((row) => query.test(textOf(row))) : listing.rows;
  if (asJson) printJson(rows.map(listing.json));
  else if (rows.length > 0 || !hidesEmptyTable) {
    print(formatListing({ ...listing, rows }, view.isPlain ? paintPlain : painter()));
  }
  return rows.length;
}

/** A listing as a table, with the words that tell a state in colour. */
export function formatListing<Row>(listing: Listing<Row>, paint: Paint): string {
  const style = (cell: string): string => COLORS.has(cell.trim()) ? paint(COLORS.get(cell.trim())!, cell) : cell;
  const texts = Object.values(listing.columns).map((cell) => listing.rows.map((row) => String(cell(row))));
  return formatColumns(Object.keys(listing.columns), texts, paint === paintPlain ? undefined : style);
}

/** The cells of one row. */
export function cellsOf<Row>({ columns }: Listing<Row>, row: Row): (string | number)[] {
  return Object.values(columns).map((cell) => cell(row));
}
