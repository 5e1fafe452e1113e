import type { Command } from "../core/cli/command.ts";
import { UsageError } from "../core/cli/errors.ts";
import { isAllowed, parseTruthTable } from "../core/runbook/truth_table.ts";

export const command: Command = {
  name: "checkopt",
  summary: "check a script's options against a table of allowed combinations",
  synopsis: ['"USED" "HEADER ROW..."'],
  description: [
    "USED holds the letters of the options that were given, in any order. The table's header has a letter for each " +
    "option, and each row is one allowed combination: 1, T, True, Y or Yes for an option that is used, and 0, F, " +
    "False, N or No for one that is not. The characters ._:;=+|- are ignored everywhere.",
    "With two arguments, USED is never an option of checkopt, even if it is -h.",
  ],
  options: [],
  optionPlacement: "alone",
  exits: { usage: 4, version: 4, failure: 4 },
  exitCodes: {
    0: "a row allows the combination",
    1: "no row allows it, or the header lacks one of the options",
    4: "a malformed table, wrong usage, -h or -V",
  },
  isBrief: true,
  examples: { 'checkopt "$given" "aqv 100 110 101" || usage': "require -a, with at most one of -q and -v" },
  run({ operands }) {
    if (operands.length !== 2) {
      throw new UsageError("give two arguments, the used options and the table, each in quotes");
    }
    return isAllowed(operands[0], parseTruthTable(operands[1])) ? 0 : 1;
  },
};
