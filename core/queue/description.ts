import type { Command } from "../cli/command.ts";
import { EXIT } from "./exit_codes.ts";

/** What `job`, `joblog` and `jobwatch` say alike of themselves. */
export const SHARED_DESCRIPTION = {
  exits: EXIT,
  exitCodes: {
    0: "success",
    [EXIT.usage]: "wrong usage, or -h",
    [EXIT.failure]: "an error, or the command was aborted",
    [EXIT.version]: "-V",
    [EXIT.unsafeSpool]: "the spool cannot be created, or someone may have tampered with it",
  },
  files: {
    "etc/job.cfg": "the settings SPOOLBASEDIR, SPOOLOWNER, COLORIZE, RUNNERGRACE and SLURM",
    "/var/tmp/job/": "the spool, with a folder for each job",
    "/var/tmp/job/job.log": "the events of all queues",
    "~/.job.last": "the id that 'last' stands for",
  },
} satisfies Partial<Command>;
