import { join } from "@std/path";
import type { Command } from "../core/cli/command.ts";
import { UsageError } from "../core/cli/errors.ts";
import { findHome } from "../core/cli/home.ts";
import { write } from "../core/cli/output.ts";
import { asOutputExample, findLog, readLog } from "../core/runbook/log_excerpt.ts";

export const command: Command = {
  name: "outex",
  summary: "print a log as the output example of a script's documentation",
  synopsis: ["LOG", "last"],
  description: [
    "Prints a log, gzipped or not, with '# O: ' before each line, ready to be put into a script. LOG is a name in " +
    "var/log/ or a path, and 'last' is the file in var/log/ that changed last.",
  ],
  options: [],
  exits: { usage: 4, version: 5, failure: 2 },
  exitCodes: { 0: "done", 2: "no such log, or it could not be read", 4: "wrong usage, or -h", 5: "-V" },
  files: { "var/log/": "the logs" },
  examples: { "outex last >> 2:restore": "add the latest log to a script" },
  run({ operands }) {
    if (operands.length !== 1) throw new UsageError("give one log, or 'last'");
    write(asOutputExample(readLog(findLog(operands[0], join(findHome(), "var", "log")))));
    return 0;
  },
};
