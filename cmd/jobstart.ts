import type { Command, Option } from "../core/cli/command.ts";
import { EXIT } from "../core/jobs/exit_codes.ts";
import { instanceName } from "../core/jobs/instance.ts";
import { carryOut } from "../core/jobs/main.ts";
import { invokedName } from "../core/platform/invocation.ts";

const OUTPUT: Option = { short: "o", long: "output", value: "FILE", help: "write to this file, atomically" };

/** Named jobs for cron and at. Called by a link of another name, it is an instance with files of its own. */
export const command: Command = {
  name: "jobstart",
  summary: "run named jobs from cron or at, with history and statistics",
  synopsis: ["[-q] [--timeout TIME] JOBNAME...", "-e | -l [QUERY]", "COMMAND [--json] [ARGUMENT...]"],
  description: [
    "Runs the jobs that etc/jobstart.cfg defines as arms of a shell case, one after the other while each exits " +
    "0 or 98, and logs their output. jobrun is another name for it.",
    "A QUERY is an egrep expression that keeps the matching rows, in any letter case.",
    "When JOBSTART_SYSTEM in the configuration names another host or user, every command runs there through ssh.",
    "A link of any other name, such as APP/bin/NAME, is an instance of its own with APP/etc/NAME.cfg, " +
    "APP/log/NAME.log and the setting JOBRUN_SYSTEM.",
  ],
  options: [
    { short: "e", help: "save a version of the configuration, edit it and check it" },
    { short: "l", help: "the same as list" },
    { short: "q", long: "quiet", help: "print a job's output only if it fails" },
    { long: "timeout", value: "TIME", help: "end each job and all that it started after a time such as 90s or 2h" },
    { long: "json", help: "print a listing as JSON" },
    { long: "local", help: "work on this host, whatever the hub is" },
  ],
  subcommands: [
    { name: "list", operands: "[QUERY]", summary: "list the jobs with their schedules" },
    { name: "time", operands: "[QUERY]", summary: "list the next starts" },
    {
      name: "timeline",
      operands: "[QUERY]",
      summary: "chart the runs and scheduled starts of a day",
      options: [{ long: "day", value: "YYYY-MM-DD", help: "the day to chart, if not today" }],
    },
    { name: "runs", operands: "[QUERY]", summary: "list every run" },
    { name: "runs-days", operands: "[QUERY]", summary: "count the runs of each day" },
    { name: "stats", operands: "[QUERY]", summary: "show each job's count, failures and durations" },
    { name: "stats-days", operands: "[QUERY]", summary: "show the same for each day" },
    { name: "check", operands: "[QUERY]", summary: "name the jobs that failed, died, were missed or took an odd time" },
    {
      name: "report",
      operands: "[QUERY]",
      summary: "write an HTML page with a timeline and duration charts",
      options: [OUTPUT, { long: "days", value: "N", help: "how many days the timeline covers (default 7)" }],
    },
    { name: "metrics", operands: "[QUERY]", summary: "print the state of the jobs for Prometheus", options: [OUTPUT] },
    { name: "disable", operands: "JOBNAME...|all", summary: "keep jobs from starting, for a while" },
    { name: "enable", operands: "JOBNAME...|all", summary: "undo disable" },
    { name: "lock", operands: "JOBNAME...|all", summary: "keep jobs from starting, whatever enable says" },
    { name: "unlock", operands: "JOBNAME...|all", summary: "undo lock" },
    { name: "print", operands: "JOBNAME", summary: "print a job's definition" },
    { name: "fun", operands: "[QUERY]", summary: "list the functions of etc/jobstart.lib" },
    { name: "log", operands: "[BEGIN [END]]", summary: "print the log; times are YYYY-MM-DD[ HH:MM[:SS]]" },
    { name: "logswitch", summary: "start a new log; queries still cover the old ones" },
    { name: "distribute", operands: "[HOST,HOST]", summary: "copy the configuration to other hosts" },
    { name: "receive-configuration", summary: "take what distribute sends", hidden: true },
  ],
  exits: { usage: EXIT.usage, version: EXIT.version, failure: EXIT.failure },
  exitCodes: {
    0: "success; other codes than these are the last job's own",
    [EXIT.failure]: "an error; check found a problem; distribute missed a host",
    [EXIT.syntax]: "the configuration has a syntax error",
    [EXIT.undefinedJob]: "the job is not defined",
    [EXIT.usage]: "wrong usage, or -h",
    [EXIT.version]: "-V",
    [EXIT.overlap]: "an earlier run of the job is still going on",
    [EXIT.deactivated]: "the job is disabled or locked",
    [EXIT.timeout]: "the job reached its time-out",
    255: "the hub could not be reached",
  },
  files: {
    "etc/jobstart.cfg": "settings and jobs",
    "etc/jobstart.lib": "shell functions for the jobs",
    "var/log/jobstart.log": "output and run records",
    "var/jobstart.disabled, var/jobstart.locked": "the jobs that are switched off",
    "var/cache/jobstart/jobstart.cache": "an index of the logs, safe to remove",
    "var/spool/cron/USER": "edrc's own crontab, read beside the system's",
    "var/versions/": "earlier versions of the configuration",
  },
  environment: { "VISUAL, EDITOR": "the editor of -e" },
  isBrief: true,
  examples: {
    "jobrun --quiet BACKUP REPORT": "a cron line that sends mail only when a job fails",
    "jobstart runs 'backup.*failed'": "when did the backup fail?",
    "jobstart check": "exit 1 and say why if any job needs attention",
    "jobstart report -o jobs.html": "the last week as a page",
  },
  run: (args) => carryOut({ ...command, name: instanceName(invokedName) }, args),
};
