import type { Arguments } from "../cli/arguments.ts";
import { UsageError } from "../cli/errors.ts";
import { info } from "../cli/output.ts";
import { counted } from "../text/numbers.ts";
import { chosenQueue } from "./job.ts";
import type { RunnerOrder } from "./run/start_runner.ts";
import { readSettings } from "./settings.ts";
import { Spool } from "./spool/spool.ts";

/** Something that `job` does: the options besides `-q` that go with it, and how. */
interface Action {
  takes: string[];
  run(args: Arguments, value: string): number | Promise<number>;
}

const spool = (): Spool => new Spool(readSettings());
const reports = () => import("./actions/reports.ts");
const control = () => import("./actions/control.ts");
const upkeep = () => import("./actions/upkeep.ts");
const anyQueue = (args: Arguments): string | undefined =>
  args.has("queue") ? chosenQueue(args.value("queue")) : undefined;

const LIST: Action = { takes: ["all", "json"], run: async (args) => (await reports()).listJobs(spool(), args) };

const SUBMIT: Action = {
  takes: ["interval", "after", "timeout", "shell", "slots", "json"],
  async run(args) {
    const place = spool();
    const [queue, slots] = [chosenQueue(args.value("queue")), args.integer("slots", 1)];
    const ofJob = args.options.find(({ name }) => !["slots", "queue", "json"].includes(name));
    if (slots && ofJob && args.operands.length === 0) {
      throw new UsageError(`--slots alone enqueues nothing; put the command for ${ofJob.spelling} after --`);
    }
    if (slots) (await upkeep()).setSlots(place, queue, slots);
    if (!slots || args.operands.length > 0) return (await import("./actions/submit.ts")).submit(place, args);
    info(`queue ${queue} has ${counted(slots, "slot")}`);
    return 0;
  },
};

/** The actions by the option that asks for each. Without one, a job is submitted. */
const ACTIONS: Record<string, Action> = {
  list: LIST,
  latest: LIST,
  queues: { takes: ["json"], run: async (args) => (await reports()).listQueues(spool(), args) },
  accounting: { takes: LIST.takes, run: async (args) => (await reports()).printAccounting(spool(), args) },
  commands: { takes: [], run: async (_, id) => (await reports()).printCommands(spool(), id) },
  properties: {
    takes: ["json"],
    run: async (args, id) => (await reports()).printProperties(spool(), id, args.has("json")),
  },
  remove: { takes: [], run: async (_, id) => (await control()).removeJob(spool(), id) },
  stab: { takes: ["force"], run: async (args, id) => (await control()).stabJob(spool(), id, args.has("force")) },
  wait: { takes: ["json"], run: async (args, id) => (await control()).waitForJob(spool(), id, args.has("json")) },
  resume: { takes: [], run: async (args) => (await upkeep()).resume(spool(), anyQueue(args)) },
  prune: {
    takes: ["json"],
    run: async (args) => (await upkeep()).prune(spool(), anyQueue(args), args.seconds("prune")!, args.has("json")),
  },
  setup: { takes: [], run: async () => (await import("./actions/setup.ts")).setUp(readSettings()) },
  execute: { takes: [], run: async (_, path) => (await import("./run/execute.ts")).execute(path) },
  function: {
    takes: [],
    run: async (args, name) => (await import("./functions.ts")).callFunction(name, args.operands),
  },
  runner: {
    takes: [],
    async run(_, order) {
      const { settings, queue }: RunnerOrder = JSON.parse(order);
      await (await import("./run/runner.ts")).runQueue(new Spool(settings), chosenQueue(queue));
      return 0;
    },
  },
};

/** Does what a command line of `job` asks, and returns the exit code. */
export function carryOut(args: Arguments): number | Promise<number> {
  const chosen = args.options.find(({ name }) => Object.hasOwn(ACTIONS, name));
  const action = chosen ? ACTIONS[chosen.name] : SUBMIT;
  // A job's id is unique across queues, so naming its queue as well does no harm.
  const stray = args.options.find((given) => given !== chosen && ![...action.takes, "queue"].includes(given.name));
  if (stray) throw new UsageError(`${stray.spelling} does not go with ${chosen?.spelling ?? "a new job"}`);
  const takesOperands = args.operandsBeforeDashes === 0 && (!chosen || chosen.name === "function");
  if (args.operands.length > 0 && !takesOperands) {
    throw new UsageError(`unexpected '${args.operands[0]}'${chosen ? "" : "; put -- before the job's command"}`);
  }
  if (!chosen && takesOperands && args.operands.length === 0) throw new UsageError("a command must follow --");
  return action.run(args, chosen?.value ?? "");
}
