import { stringify } from "@std/csv";

/** Puts `'` before text that a spreadsheet would run as a formula. Plain numbers stay numbers. */
export function defuseFormula(cell: string): string {
  return /^\s*[=+\-@]|^[\t\r]/.test(cell) && !/^[+-]?\d+([.,]\d+)?$/.test(cell) ? `'${cell}` : cell;
}

/** Rows as CSV with `;` between the cells, none of which can become a formula. Excel wants `\r\n`. */
export function formatCsv(
  rows: readonly (readonly (string | number)[])[],
  lineEnding: "\n" | "\r\n" = "\n",
  separator = ";",
): string {
  return rows.map((row) => {
    const line = stringify([row.map((cell) => defuseFormula(String(cell)))], { separator });
    return line.slice(0, -"\r\n".length) + lineEnding;
  }).join("");
}
