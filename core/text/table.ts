import { printable } from "./terminal.ts";
import { displayWidth, pad } from "./width.ts";

/** Changes a padded cell, to colour it. */
export type CellStyle = (padded: string, row: number, column: number) => string;

/** A header, dashes, the rows and their count as `(N)`. Columns of numbers are right-aligned. */
export function formatTable(
  header: readonly string[],
  rows: readonly (readonly (string | number)[])[],
  style?: CellStyle,
): string {
  const titles = header.map(printable);
  const cells = rows.map((row) => header.map((_, at) => printable(String(row[at] ?? "")).replaceAll("\t", " ")));
  const columns = titles.map((title, at) => ({
    width: cells.reduce((widest, row) => Math.max(widest, displayWidth(row[at])), displayWidth(title)),
    align: cells.every((row) => /^(-?\d+(\.\d+)?|-|)$/.test(row[at])) && cells.some((row) => /\d/.test(row[at]))
      ? "right" as const
      : "left" as const,
  }));
  const padded = (row: string[]): string[] => row.map((cell, at) => pad(cell, columns[at].width, columns[at].align));
  const lines = [
    padded(titles),
    columns.map(({ width }) => "-".repeat(width)),
    ...cells.map((row, index) => style ? padded(row).map((cell, at) => style(cell, index, at)) : padded(row)),
  ];
  return `${lines.map((line) => line.join(" ").trimEnd()).join("\n")}\n(${rows.length})`;
}
