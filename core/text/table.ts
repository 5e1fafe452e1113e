import { printable } from "./terminal.ts";
import { displayWidth, pad } from "./width.ts";

interface Column {
  name: string;
  cells: string[];
  width: number;
  align: "left" | "right";
  /** Each character of its cells takes one column. */
  isPlain: boolean;
}

/** Changes a padded cell, to colour it. */
export type CellStyle = (padded: string, row: number, column: number) => string;

/** A header, dashes, the rows and their count as `(N)`. Columns of numbers are right-aligned. */
export function formatTable(
  header: readonly string[],
  rows: readonly (readonly (string | number)[])[],
  style?: CellStyle,
): string {
  return formatColumns(header, header.map((_, at) => rows.map((row) => String(row[at] ?? ""))), style);
}

/** As `formatTable`, given the cells column by column. */
export function formatColumns(header: readonly string[], texts: readonly string[][], style?: CellStyle): string {
  const columns = header.map((title, at) => columnOf(title, texts[at]));
  const rowCount = texts[0]?.length ?? 0;
  const lines = [
    columns.map(({ name, width, align }) => pad(name, width, align)).join(" ").trimEnd(),
    columns.map(({ width }) => "-".repeat(width)).join(" ").trimEnd(),
  ];
  const blanks: string[] = [];
  // Blanks and cells by turns. One `join` is far cheaper than padding each cell and adding it to a string.
  const parts: string[] = [];
  for (let row = 0; row < rowCount; row++) {
    let owed = 0;
    for (let at = 0; at < columns.length; at++) {
      const { cells, width, align, isPlain } = columns[at];
      const spare = style ? 0 : width - (isPlain ? cells[row].length : displayWidth(cells[row]));
      if (align === "right") owed += spare;
      parts[2 * at] = blanks[owed] ??= " ".repeat(owed);
      parts[2 * at + 1] = style ? style(pad(cells[row], width, align), row, at) : cells[row];
      owed = align === "left" ? spare + 1 : 1;
    }
    lines.push(parts.join("").trimEnd());
  }
  return `${lines.join("\n")}\n(${rowCount})`;
}

function columnOf(title: string, texts: string[]): Column {
  // One test of the whole column spares a long listing several for each cell.
  const whole = texts.join("");
  const isPlain = !/[^ -~]/.test(whole);
  const cells = isPlain ? texts : texts.map((text) => printable(text).replaceAll("\t", " "));
  const name = printable(title);
  let width = displayWidth(name);
  for (let at = 0; at < cells.length; at++) {
    width = Math.max(width, isPlain ? cells[at].length : displayWidth(cells[at]));
  }
  const isNumeric = /\d/.test(whole) && (!/\D/.test(whole) || cells.every((cell) => /^(-?\d+(\.\d+)?|-|)$/.test(cell)));
  return { name, cells, width, align: isNumeric ? "right" : "left", isPlain };
}
