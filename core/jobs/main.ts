import type { Arguments } from "../cli/arguments.ts";
import type { Command } from "../cli/command.ts";
import { UsageError } from "../cli/errors.ts";
import { speakAs, warn } from "../cli/output.ts";
import { invokedPath } from "../platform/invocation.ts";
import { expectBulkWork } from "../platform/runtime.ts";
import type { Action } from "./actions/request.ts";
import { readSetup } from "./config/configuration.ts";
import { hubSetting } from "./config/settings.ts";
import { isHere, runOnHub } from "./hub/hub.ts";
import { locateInstance } from "./instance.ts";

/** Carries out a command line for the instance `command.name`: here, or on the hub that its configuration names. */
export async function carryOut(command: Command, args: Arguments): Promise<number> {
  speakAs(command.name);
  const action = actionOf(args);
  const timeoutSeconds = args.seconds("timeout");
  const setup = readSetup(locateInstance(command.name, invokedPath()));
  const { definitions } = setup;
  const hub = definitions && !args.has("local") ? hubSetting(definitions.config, command.name) : undefined;
  if (hub && !isHere(hub)) return runOnHub(command.name, hub, wordsOf(args), action === "edit");
  if (action !== "edit") definitions?.warnings.forEach(warn);
  if (definitions?.jobs.some(({ name }) => name === args.subcommand?.name)) {
    warn(`${action} is a command; '${command.name} -- ${action}' starts the job of that name`);
  }
  if (action) return (await loadActions(action))[action]({ ...setup, command, args });
  const { runSequence } = await import("./run/runner.ts");
  return runSequence(setup, args.operands, { isQuiet: args.has("quiet"), timeoutSeconds });
}

/** The subcommand that a command line asks for; undefined when it names jobs to run. */
function actionOf(args: Arguments): string | undefined {
  const asked = [args.subcommand?.name, args.has("l") && "list", args.has("e") && "edit"].filter((name) => !!name);
  const [action, second] = asked as (string | undefined)[];
  if (second) throw new UsageError(`${action} and ${second} cannot be asked for at once`);
  if (!action && args.operands.length === 0) throw new UsageError("name a job to run; -l lists them");
  if (!action && args.has("json")) throw new UsageError("--json is for listings, not for running a job");
  if (action && args.has("timeout")) throw new UsageError("--timeout is for running a job");
  const takesNone = action === "edit" || (args.subcommand && !args.subcommand.operands);
  if (takesNone && args.operands.length > 0) throw new UsageError(`unexpected '${args.operands[0]}'`);
  return action;
}

/** The words that give these arguments again. */
function wordsOf({ subcommand, options, operands }: Arguments): string[] {
  const optionWords = options.flatMap(({ spelling, value }) => value ? [spelling, value] : [spelling]);
  return [...subcommand ? [subcommand.name] : [], ...optionWords, "--", ...operands];
}

/** Each group loads only what it needs, and running a job loads none of them. */
async function loadActions(action: string): Promise<Readonly<Record<string, Action>>> {
  expectBulkWork();
  if (/^(runs|stats)/.test(action)) return (await import("./actions/history.ts")).actions;
  const readsCrontabs = ["list", "time", "timeline", "check", "report", "metrics"].includes(action);
  return (await (readsCrontabs ? import("./actions/schedule.ts") : import("./actions/upkeep.ts"))).actions;
}
