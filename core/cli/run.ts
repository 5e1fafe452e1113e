import { expectBulkWork } from "../platform/runtime.ts";
import { type Arguments, type GivenOption, parseArguments } from "./arguments.ts";
import { type Command, STANDARD_OPTIONS } from "./command.ts";
import { describeError, isExpected, UsageError, UserError } from "./errors.ts";
import { print, reportError, speakAs, writeStderr } from "./output.ts";
import { VERSION } from "./suite.ts";

/** Runs a command and exits with its code. */
export async function runAndExit(command: Command, words: readonly string[]): Promise<never> {
  speakAs(command.name);
  if (!command.isBrief) expectBulkWork();
  let code: number;
  try {
    code = await run(command, words);
  } catch (error) {
    code = explain(command, error);
  }
  process.exit(code);
}

function run(command: Command, words: readonly string[]): number | Promise<number> {
  const args = parseArguments(command, words);
  for (const given of args.options) {
    if (STANDARD_OPTIONS.some(({ long }) => long === given.name)) return describe(command, args, given);
  }
  return command.run(args);
}

async function describe(command: Command, args: Arguments, standard: GivenOption): Promise<number> {
  const isHelp = standard.name === "help";
  if (isHelp) print((await import("./help.ts")).helpText(command, args.subcommand));
  else print(`${command.name} (opsbox) ${VERSION}`);
  if (standard.spelling.startsWith("--")) return 0;
  return isHelp ? command.exits.usage : command.exits.version;
}

function explain(command: Command, error: unknown): number {
  if (!isExpected(error)) {
    reportError(`internal error; please report it: ${error instanceof Error ? error.stack : error}`);
    return command.exits.failure;
  }
  reportError(describeError(error));
  if (error instanceof UsageError) {
    writeStderr(`Try '${command.name} --help'.\n`);
    return error.exitCode ?? command.exits.usage;
  }
  return (error instanceof UserError ? error.exitCode : undefined) ?? command.exits.failure;
}
