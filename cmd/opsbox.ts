import { UsageError } from "../core/cli/errors.ts";
import { runAndExit } from "../core/cli/run.ts";
import { didYouMean } from "../core/cli/suggest.ts";
import { ALIASES, COMMAND_NAMES } from "../core/cli/suite.ts";
import { invokedName, programArguments } from "../core/platform/invocation.ts";
import { LOADERS } from "./commands.ts";

function commandNamed(name: string): string | undefined {
  const command = Object.hasOwn(ALIASES, name) ? ALIASES[name] : name;
  return Object.hasOwn(LOADERS, command) ? command : undefined;
}

async function dispatch(): Promise<never> {
  const [first = "", ...rest] = programArguments;
  const linked = commandNamed(invokedName);
  if (linked) return runAndExit((await LOADERS[linked]()).command, programArguments);
  const named = commandNamed(first);
  if (named) return runAndExit((await LOADERS[named]()).command, rest);
  // A link of any other name is an instance of jobstart.
  if (!/^opsbox/i.test(invokedName)) {
    return runAndExit({ ...(await LOADERS.jobstart()).command, name: invokedName }, programArguments);
  }
  return runAndExit({
    name: "opsbox",
    summary: "log checking, job control, runbooks and file metadata",
    synopsis: ["COMMAND [ARGUMENT...]"],
    description: [],
    options: [],
    optionPlacement: "first",
    exits: { usage: 4, version: 5, failure: 2 },
    exitCodes: { 4: "wrong usage" },
    examples: {},
    run() {
      throw new UsageError(`unknown command '${first}'${didYouMean(first, COMMAND_NAMES)}`);
    },
  }, programArguments);
}

dispatch();
