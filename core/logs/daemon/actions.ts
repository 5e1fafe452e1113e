import { UserError } from "../../cli/errors.ts";
import { info, print, printJson, reportError, warn, write } from "../../cli/output.ts";
import { selfCommand } from "../../platform/invocation.ts";
import { describeService, type ServiceManager } from "../../platform/service/mod.ts";
import { counted } from "../../text/numbers.ts";
import { type Layout, layoutOf } from "./config/layout.ts";
import { Plan } from "./config/plan.ts";
import { openConfig, readSettings, type Setup, unknownSettings } from "./config/settings.ts";
import { writeStarterConfig } from "./config/starter.ts";
import { ask } from "./control/client.ts";
import { findDaemon, readOnce, runDaemon, startDaemon, stopDaemon } from "./control/lifecycle.ts";
import type { Answer } from "./control/requests.ts";
import { EXIT } from "./exit_codes.ts";
import { interfaceErrors, openInterface } from "./interfaces/lookup.ts";
import { listDefined, listMonitored } from "./reporting/listings.ts";
import { daemonMetrics } from "./reporting/metrics.ts";
import { createReport } from "./reporting/report.ts";
import { collectionOf } from "./reporting/summary.ts";
import { Snapshot } from "./state/snapshot.ts";

/** The options that some actions take. */
export interface ActionOptions {
  asJson: boolean;
  isDetached: boolean;
  manager?: ServiceManager;
}

type Action = (setup: Setup, options: ActionOptions) => number | void | Promise<number | void>;

const NEED_SOUND_SETTINGS = ["start", "run", "once", "report", "defined"];
/** `start` passes on the warnings of the `run` that it makes. */
const WARN_OF_UNKNOWN_SETTINGS = ["run", "once", "defined", "refresh"];

const CONFIGURED_ACTIONS: Record<string, Action> = {
  start: startDaemon,
  stop: stopDaemon,
  run: (setup, { isDetached }) => runDaemon(setup, isDetached),
  status,
  async once(setup) {
    const answer = await readOnce(setup);
    return exitCodeOf(answer, !answer.wasAlone);
  },
  defined(setup, { asJson }) {
    listDefined(setup.layout, asJson);
    const plan = new Plan(setup.layout, warn);
    const problems = [
      ...plan.reload(),
      ...interfaceErrors(plan.interfaces, (name) => openInterface(name, setup, warn)),
    ];
    return exitCodeOf({ problems }, true);
  },
  monitored: ({ layout }, { asJson }) => Snapshot.use(layout, (state) => listMonitored(state, asJson)),
  collect: (setup) => setSwitch(setup, "collection", true),
  nocollect: (setup) => setSwitch(setup, "collection", false),
  ifstart: (setup) => setSwitch(setup, "interfacestart", true),
  noifstart: (setup) => setSwitch(setup, "interfacestart", false),
  async refresh({ layout }) {
    const notRunning = () => Promise.reject(new UserError("daemon is not running.", EXIT.notRunning));
    const answer = await ask(layout, { kind: "refresh" }, notRunning);
    info(answer.problems?.length ? "refreshed; for what has errors, the last good form stays in force." : "refreshed.");
    return exitCodeOf(answer, true);
  },
  async reset({ layout }) {
    await ask(layout, { kind: "reset" });
    info("daemon database initialized.");
  },
  report: async (setup) => print(await createReport(setup)),
  metrics: (setup) => Snapshot.use(setup.layout, (state) => write(daemonMetrics(state, Boolean(findDaemon(setup))))),
};

/** Does what `-a` names, and returns the exit code. */
export async function perform(action: string, home: string, options: ActionOptions): Promise<number> {
  const layout = layoutOf(home);
  if (action === "init") return init(layout);
  if (action === "service") return service(layout, options);
  const config = openConfig(layout);
  const { settings, errors } = readSettings(config, home);
  // A slip in the file must not keep anyone from looking at a running daemon, or from stopping it.
  if (errors.length > 0 && NEED_SOUND_SETTINGS.includes(action)) throw new UserError(errors.join("\n"));
  errors.forEach(warn);
  if (WARN_OF_UNKNOWN_SETTINGS.includes(action)) unknownSettings(config, layout).forEach(warn);
  return await CONFIGURED_ACTIONS[action]({ layout, settings }, options) ?? EXIT.ok;
}

function init(layout: Layout): number {
  const logs = counted(writeStarterConfig(layout), "log");
  info(`wrote a configuration for ${logs} of this host; look it over, then run 'lgcheckd -a start'.`);
  print(layout.config);
  return EXIT.ok;
}

function service({ home }: Layout, { manager }: ActionOptions): number {
  const words = [...selfCommand("lgcheckd"), "-a", "run", "--home", home];
  write(describeService({ name: "lgcheckd", description: "Log file checking daemon", words }, manager));
  return EXIT.ok;
}

function status(setup: Setup, { asJson }: ActionOptions): Promise<number> {
  const daemon = findDaemon(setup);
  const condition = !daemon ? "not running" : daemon.isStopping ? "shutting down" : "running";
  return Snapshot.use(setup.layout, (state) => {
    const [collection, interfacestart] = [collectionOf(state), state.value("interfacestart")];
    const writemode = daemon ? state.value("writemode") : null;
    const facts = { daemon: condition, pid: daemon?.pid ?? null, collection, interfacestart, writemode };
    if (asJson) printJson({ ...facts, run: state.activeRun });
    else info(`daemon is ${condition}, collection is '${collection}', interfacestart is '${interfacestart}'.`);
    return !daemon ? EXIT.notRunning : daemon.isStopping ? EXIT.shuttingDown : EXIT.running;
  });
}

async function setSwitch({ layout }: Setup, key: "collection" | "interfacestart", isOn: boolean): Promise<void> {
  await ask(layout, { kind: "switch", key, isOn });
  info(`${key} is '${isOn ? "enabled" : "disabled"}'.`);
}

function exitCodeOf({ problems = [] }: Answer, showsProblems: boolean): number {
  if (showsProblems) problems.forEach(reportError);
  return problems.length > 0 ? EXIT.failure : EXIT.ok;
}
