import { printable } from "./terminal.ts";
import { displayWidth, pad } from "./width.ts";

const HEAD_LINES = 2;

/** Changes a padded cell, to colour it. */
export type CellStyle = (padded: string, row: number, column: number) => string;

/** A header, dashes, the rows and their count as `(N)`. Columns of numbers are right-aligned. */
export function formatTable(
  header: readonly string[],
  rows: readonly (readonly (string | number)[])[],
  style?: CellStyle,
): string {
  const columns = header.map((title, at) => padColumn(title, rows.map((row) => String(row[at] ?? ""))));
  const lines = Array.from({ length: rows.length + HEAD_LINES }, (_, line) => {
    const cells = columns.map((column) => column[line]);
    const styled = style && line >= HEAD_LINES ? cells.map((cell, at) => style(cell, line - HEAD_LINES, at)) : cells;
    return styled.join(" ").trimEnd();
  });
  return `${lines.join("\n")}\n(${rows.length})`;
}

/** The title, its dashes and the cells, all of one width. */
function padColumn(title: string, texts: string[]): string[] {
  // One test of the whole column spares a long listing several for each cell.
  const whole = texts.join("");
  const isPlain = !/[^ -~]/.test(whole);
  const cells = isPlain ? texts : texts.map((text) => printable(text).replaceAll("\t", " "));
  const name = printable(title);
  const width = cells.reduce(
    (most, cell) => Math.max(most, isPlain ? cell.length : displayWidth(cell)),
    displayWidth(name),
  );
  const align = /\d/.test(whole) && cells.every((cell) => /^(-?\d+(\.\d+)?|-|)$/.test(cell)) ? "right" : "left";
  const padded = isPlain
    ? cells.map((cell) => align === "left" ? cell.padEnd(width) : cell.padStart(width))
    : cells.map((cell) => pad(cell, width, align));
  return [pad(name, width, align), "-".repeat(width)].concat(padded);
}
