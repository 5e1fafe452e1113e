import type { Command } from "../core/cli/command.ts";
import { UsageError } from "../core/cli/errors.ts";
import { SHARED_DESCRIPTION } from "../core/queue/description.ts";
import { chosenQueue } from "../core/queue/job.ts";
import { readSettings } from "../core/queue/settings.ts";
import { Spool } from "../core/queue/spool/spool.ts";
import { watchQueue } from "../core/queue/views/watch.ts";

const LONGEST_INTERVAL_SECONDS = 86_400;

/** A live view of a queue of `job`. */
export const command: Command = {
  name: "jobwatch",
  summary: "watch a queue of jobs, as top watches processes",
  synopsis: ["[-i SECONDS] [-q QUEUE | -Q] [--once]"],
  description: [
    "Shows the running jobs, then the waiting ones, then the last that ended, and refreshes at each change. " +
    "The key q quits. Outside a terminal it prints each new view below the last.",
  ],
  options: [
    { short: "i", long: "interval", value: "SECONDS", help: "refresh this often even without a change (default 1)" },
    { short: "q", long: "queue", value: "QUEUE", help: "the queue, if not default" },
    { short: "Q", long: "queues", help: "watch the list of queues" },
    { long: "once", help: "print one view, and exit" },
  ],
  ...SHARED_DESCRIPTION,
  examples: { "jobwatch -q solver": "see whose turn it is" },
  run(args) {
    if (args.operands.length > 0) throw new UsageError(`unexpected '${args.operands[0]}'; a queue follows -q`);
    if (args.has("queue") && args.has("queues")) throw new UsageError("-q does not go with -Q");
    return watchQueue(new Spool(readSettings()), {
      queue: args.has("queues") ? undefined : chosenQueue(args.value("queue")),
      intervalSeconds: Math.min(args.seconds("interval") ?? 1, LONGEST_INTERVAL_SECONDS),
      isOnce: args.has("once"),
    });
  },
};
