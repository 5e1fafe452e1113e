import { UsageError, UserError } from "../../cli/errors.ts";
import { readStdin } from "../../cli/input.ts";
import { showListing } from "../../cli/listing.ts";
import { info, print } from "../../cli/output.ts";
import { userName } from "../../platform/user.ts";
import { printable } from "../../text/terminal.ts";
import { existingDefinitions, readLibrary, soundDefinitions } from "../config/configuration.ts";
import { findJob, seemsDefined, undefinedJob } from "../config/definitions.ts";
import { editConfiguration } from "../config/edit.ts";
import { functionsListing, parseFunctions } from "../config/functions.ts";
import { ALL, isListed, type Level, readSwitches, writeSwitches } from "../config/switches.ts";
import { EXIT } from "../exit_codes.ts";
import { distribute, parseHosts, RECEIVE, receive } from "../hub/distribute.ts";
import { switchLog } from "../log/log_files.ts";
import { parseLogRange, printLog } from "../log/log_listing.ts";
import { LogWriter } from "../log/log_writer.ts";
import { syntaxProblem } from "../run/syntax_check.ts";
import { type Action, type Request, show } from "./request.ts";

/** The subcommands that look after the configuration and the log. `edit` is `-e`. */
export const actions: Readonly<Record<string, Action>> = {
  enable: (request) => turn(request, "disabled", false),
  disable: (request) => turn(request, "disabled", true),
  unlock: (request) => turn(request, "locked", false),
  lock: (request) => turn(request, "locked", true),
  print: printJobs,
  fun: (request) => show(request, functionsListing(parseFunctions(readLibrary(request.instance) ?? ""))),
  edit: ({ instance }) => editConfiguration(instance),
  distribute: distributeToHosts,
  [RECEIVE]({ instance }) {
    print(receive(instance, new TextDecoder().decode(readStdin())));
    return 0;
  },
  log({ instance, args }) {
    printLog(instance, parseLogRange(args.operands), args.has("json"));
    return 0;
  },
  async logswitch({ instance, args }) {
    const switched = await switchLog(instance);
    if (!args.has("quiet")) info(switched ? `the log so far is in ${switched}` : "there is no log yet");
    return 0;
  },
};

async function turn(request: Request, level: Level, isOff: boolean): Promise<number> {
  const { instance, args } = request;
  if (args.operands.length === 0) throw new UsageError(`${args.subcommand!.name} needs a JOBNAME, or '${ALL}'`);
  const definitions = existingDefinitions(request);
  // A job that was taken out of the configuration can still be taken off the list.
  const isKnown = (name: string): boolean =>
    name === ALL || (definitions.problem ? seemsDefined(definitions, name) : !!findJob(definitions, name)) ||
    (!isOff && isListed(instance, level, name));
  const unknown = args.operands.find((name) => !isKnown(name));
  if (unknown !== undefined) throw undefinedJob(definitions, unknown);

  await writeSwitches(instance, level, args.operands, isOff);
  const state = isOff ? level : level === "locked" ? "unlocked" : "enabled";
  new LogWriter(instance).message("INFO", `${userName()} ${state} ${args.operands.join(" ")}`);
  if (args.has("quiet")) return 0;
  const heldBy = readSwitches(instance);
  for (const name of args.operands) {
    const [other] = isOff ? [] : heldBy(name);
    info(`${name === ALL ? "all jobs are" : `${name} is`} ${state}${other ? `, but still ${other}` : ""}`);
  }
  return 0;
}

function printJobs(request: Request): number {
  if (request.args.operands.length === 0) throw new UsageError("print needs a JOBNAME");
  const definitions = soundDefinitions(request);
  for (const name of request.args.operands) {
    const job = findJob(definitions, name) ?? definitions.jobs.find((each) => each.name === name);
    if (!job) throw undefinedJob(definitions, name);
    print(job.text.split("\n").map(printable).join("\n"));
  }
  return 0;
}

async function distributeToHosts(request: Request): Promise<number> {
  const { instance, args } = request;
  const definitions = existingDefinitions(request);
  const hosts = parseHosts(args.operands.join(",") || (definitions.config.text("JOBSTART_HOSTS") ?? ""));
  const problem = syntaxProblem(instance, definitions);
  if (problem) throw new UserError(`${problem}\nNothing was copied.`, EXIT.syntax);
  const deliveries = await distribute(instance, hosts);
  showListing(deliveries, { asJson: args.has("json") });
  return deliveries.rows.every(({ result }) => result === "ok") ? 0 : EXIT.failure;
}
