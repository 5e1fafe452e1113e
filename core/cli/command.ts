import type { Arguments } from "./arguments.ts";

/** One option. `Arguments` knows it by its long name, or by its letter when it has none. */
export interface Option {
  /** Without the dashes. */
  long?: string;
  /** One character, without the dash. */
  short?: string;
  /** The value's name in the help, such as `FILE`. An option without one is a flag. */
  value?: string;
  /** The only values allowed, in any case. */
  choices?: readonly string[];
  help: string;
  /** For the suite's own use: left out of help and completions. */
  hidden?: boolean;
}

/** A word that selects an action when it is the first operand. */
export interface Subcommand {
  name: string;
  /** What follows the name, such as `[PATH...]`. */
  operands?: string;
  summary: string;
  /** Accepted after the name, beside the command's own options. */
  options?: readonly Option[];
  hidden?: boolean;
}

/** A command as data. Parsing, help, the man page and shell completions all come from it. */
export interface Command {
  name: string;
  /** One line in lower case, without a full stop. */
  summary: string;
  /** Each way to call it, without the command's name. */
  synopsis: readonly string[];
  /** Paragraphs of plain text. */
  description: readonly string[];
  options: readonly Option[];
  subcommands?: readonly Subcommand[];
  /**
   * Where options may stand: `anywhere` (the default), `first` (the first operand ends them), or `alone`
   * (every argument is an operand unless it is the only one).
   */
  optionPlacement?: "anywhere" | "first" | "alone";
  /** Its usual run takes milliseconds. Those of its actions that take longer call `expectBulkWork` themselves. */
  isBrief?: boolean;
  /** The exit codes of `-h` or wrong usage, of `-V`, and of an error that names no code of its own. */
  exits: { usage: number; version: number; failure: number };
  exitCodes: Readonly<Record<number, string>>;
  files?: Readonly<Record<string, string>>;
  environment?: Readonly<Record<string, string>>;
  /** Shell commands, each with what it does. */
  examples: Readonly<Record<string, string>>;
  run(args: Arguments): number | Promise<number>;
}

/** The options that every command has, unless it gives the letter or name another meaning. */
export const STANDARD_OPTIONS: readonly Option[] = [
  { short: "h", long: "help", help: "show this help" },
  { short: "V", long: "version", help: "show the version" },
];
