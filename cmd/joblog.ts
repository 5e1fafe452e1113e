import type { Command } from "../core/cli/command.ts";
import { UsageError } from "../core/cli/errors.ts";
import { SHARED_DESCRIPTION } from "../core/queue/description.ts";
import { chosenQueue } from "../core/queue/job.ts";
import { readSettings } from "../core/queue/settings.ts";
import { Spool } from "../core/queue/spool/spool.ts";
import { followEvents, followJob, followQueue } from "../core/queue/views/follow.ts";

/** Follows the logs of `job`. */
export const command: Command = {
  name: "joblog",
  summary: "follow the output of queued jobs, or the events of all queues",
  synopsis: ["[-n]", "[-n] -j ID", "[-n] -q [QUEUE]"],
  description: [
    "Without an option it shows the last events of all queues, and each new one. Only its owner can read a job's " +
    "output.",
  ],
  options: [
    { short: "j", long: "job", value: "ID", help: "show the output of a job, or of last, until it is over" },
    { short: "q", long: "queue", help: "show the output of whichever jobs run in QUEUE, or in default" },
    { short: "n", long: "no-follow", help: "print what is there, and exit" },
  ],
  ...SHARED_DESCRIPTION,
  examples: {
    "joblog -j last": "watch the job that you just enqueued",
    "joblog -q solver": "watch one job after the other",
  },
  run(args) {
    const [job, ofQueue, follows] = [args.value("job"), args.has("queue"), !args.has("no-follow")];
    if (job !== undefined && ofQueue) throw new UsageError("-j does not go with -q");
    const stray = args.operands[ofQueue ? 1 : 0];
    if (stray !== undefined) throw new UsageError(`unexpected '${stray}'; a job follows -j, and a queue -q`);
    const spool = new Spool(readSettings());
    if (job !== undefined) return followJob(spool, job, follows);
    return ofQueue ? followQueue(spool, chosenQueue(args.operands[0]), follows) : followEvents(spool, follows);
  },
};
