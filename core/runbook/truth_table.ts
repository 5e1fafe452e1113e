import { UserError } from "../cli/errors.ts";

/** The combinations of options that a script allows. */
export interface TruthTable {
  options: string[];
  /** For each option, whether it is used. */
  rows: boolean[][];
}

// This file has no regular expression: compiling one would add a tenth to the run time of checkopt.
const SEPARATORS = "._:;=+|-";
const VALUES = ["true", "false", "yes", "no", "1", "0", "t", "f", "y", "n"];
const MEANS_USED = "1ty";

/** Reads a header and its rows. The whole table is checked, so a flaw is never hidden by an earlier match. */
export function parseTruthTable(text: string): TruthTable {
  const lines = text.replaceAll("\r", "\n").split("\n").map(wordsOf).filter((words) => words.length > 0);
  if (lines.length === 0) throw new UserError("the table is empty; it needs a header and at least one row");
  // Blanks separate rows. Only where a whole line holds single cells do they separate columns.
  const isSpacedHeader = lines.length > 1 && lines[0].every((word) => optionsIn(word).length === 1);
  const options = optionsIn(isSpacedHeader ? lines.shift()!.join("") : lines[0].shift()!);
  const twice = options.find((option, at) => options.indexOf(option) < at);
  if (twice) throw new UserError(`the header of the table names '${twice}' twice`);

  const isSpacedRow = (words: string[]): boolean =>
    options.length > 1 && words.length > 1 && words.every((word) => VALUES.includes(cellsOf(word).toLowerCase()));
  const rows = lines.flatMap((words) => isSpacedRow(words) ? [words.join(" ")] : words);
  if (rows.length === 0) throw new UserError(`the table has no row below its header '${options.join("")}'`);
  return { options, rows: rows.map((row, at) => parseRow(row, at + 1, options)) };
}

/** Whether a row allows exactly the options in `used`. */
export function isAllowed(used: string, { options, rows }: TruthTable): boolean {
  const given = optionsIn(used);
  return given.every((option) => options.includes(option)) &&
    rows.some((row) => options.every((option, at) => row[at] === given.includes(option)));
}

function parseRow(row: string, number: number, options: string[]): boolean[] {
  const flaw = (cause: string): UserError => new UserError(`row ${number} of the table, '${row}': ${cause}`);
  const values: boolean[] = [];
  const cells = cellsOf(row);
  for (let at = 0; at < cells.length;) {
    const value = VALUES.find((candidate) => cells.slice(at, at + candidate.length).toLowerCase() === candidate);
    if (!value) throw flaw(`'${cells.slice(at)}' is none of 1, T, True, Y, Yes, 0, F, False, N and No`);
    values.push(MEANS_USED.includes(value[0]));
    at += value.length;
  }
  if (values.length === options.length) return values;
  throw flaw(`it needs a value for each of '${options.join("")}', but has ${values.length}`);
}

function isBlank(character: string): boolean {
  return character.trim() === "";
}

function optionsIn(text: string): string[] {
  return [...text].filter((character) => !isBlank(character) && !SEPARATORS.includes(character));
}

function cellsOf(text: string): string {
  return optionsIn(text).join("");
}

/** The words of a line, but for those that only draw the table. */
function wordsOf(line: string): string[] {
  const spaced = [...line].map((character) => isBlank(character) ? " " : character).join("");
  return spaced.split(" ").filter((word) => cellsOf(word) !== "");
}
