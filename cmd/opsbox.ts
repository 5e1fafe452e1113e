import { runAndExit } from "../core/cli/run.ts";
import { commandNamed } from "../core/cli/suite.ts";
import { invokedName, programArguments } from "../core/platform/invocation.ts";
import { LOADERS } from "./commands.ts";

async function dispatch(): Promise<never> {
  const linked = commandNamed(invokedName, LOADERS);
  if (linked) return runAndExit((await linked()).command, programArguments);
  const named = commandNamed(programArguments[0] ?? "", LOADERS);
  if (named) return runAndExit((await named()).command, programArguments.slice(1));
  // A link of any other name is an instance of jobstart.
  if (!invokedName.toLowerCase().startsWith("opsbox")) {
    return runAndExit({ ...(await LOADERS.jobstart()).command, name: invokedName }, programArguments);
  }
  return runAndExit(await (await import("./suite.ts")).loadSuite(), programArguments);
}

dispatch();
