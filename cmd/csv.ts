import type { Command } from "../core/cli/command.ts";
import { UsageError } from "../core/cli/errors.ts";
import { readStdin } from "../core/cli/input.ts";
import { print, printJson, write } from "../core/cli/output.ts";
import { didYouMean } from "../core/cli/suggest.ts";
import { columnsNamed, parseTable, rowsWith } from "../core/queue/csv_table.ts";
import { EXIT } from "../core/queue/exit_codes.ts";
import { formatCsv } from "../core/text/csv.ts";
import { decodeText, readTextFile } from "../core/text/decode.ts";
import { formatTable } from "../core/text/table.ts";

const SUBCOMMANDS = [
  { name: "list", operands: "[FILE]", summary: "print the rows as a table" },
  { name: "where", operands: "TEXT [FILE]", summary: "keep the rows in which a cell contains TEXT, in any case" },
  { name: "select", operands: "'A;B' [FILE]", summary: "keep these columns, in this order" },
];

/** Filters for the accounting of `job`, and for any other CSV with a header. */
export const command: Command = {
  name: "csv",
  summary: "list, filter and cut CSV that has a header row",
  synopsis: SUBCOMMANDS.map(({ name, operands }) => `${name} [--json] ${operands}`),
  description: [
    "Reads FILE, or else stdin. Cells are separated by semicolons, or by tabs or commas if the header has no " +
    "semicolon. where and select write CSV with semicolons, so that they can be piped into each other and into list.",
  ],
  options: [{ long: "json", help: "print the rows as JSON objects" }],
  subcommands: SUBCOMMANDS,
  exits: EXIT,
  exitCodes: {
    0: "success",
    [EXIT.usage]: "wrong usage, or -h",
    [EXIT.failure]: "the input is no CSV, or lacks a column",
    [EXIT.version]: "-V",
  },
  examples: {
    "job -a | csv list": "the accounting as a table",
    "job -a | csv where APOLLO | csv select 'TAG;DURATION_S' | csv list": "two columns of one project",
  },
  run(args) {
    const { subcommand, operands } = args;
    const names = SUBCOMMANDS.map(({ name }) => name);
    if (!subcommand) {
      throw new UsageError(`name one of the commands ${names.join(", ")}${didYouMean(operands[0] ?? "", names)}`);
    }
    const [argument, file, stray] = subcommand.name === "list" ? ["", ...operands] : operands;
    if (argument === undefined || stray !== undefined) {
      throw new UsageError(`${subcommand.name} takes ${subcommand.operands}`);
    }
    let table = file && file !== "-"
      ? parseTable(readTextFile(file), file)
      : parseTable(decodeText(readStdin()), "stdin");
    if (subcommand.name === "where") table = rowsWith(table, argument);
    if (subcommand.name === "select" && table.header.length > 0) table = columnsNamed(table, argument);
    const { header, rows } = table;
    if (args.has("json")) {
      printJson(rows.map((cells) => Object.fromEntries(header.map((name, at) => [name, cells[at]]))));
    } else if (header.length > 0 && subcommand.name === "list") print(formatTable(header, rows));
    else if (header.length > 0) write(formatCsv([header, ...rows]));
    return 0;
  },
};
