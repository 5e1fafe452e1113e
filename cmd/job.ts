import type { Command } from "../core/cli/command.ts";
import { SHARED_DESCRIPTION } from "../core/queue/description.ts";
import { carryOut } from "../core/queue/main.ts";

/** The queue that all users of a machine share. */
export const command: Command = {
  name: "job",
  summary: "queue jobs to run one after another, across all users",
  synopsis: [
    "[-q QUEUE] [-i TIME] [--after ID] [--timeout TIME] [-- COMMAND [ARGUMENT...]]",
    "-l | -L | -a [-q QUEUE | --all] [--json]",
    "-Q [--json]",
    "-p ID | -c ID | -r ID | [-f] -s ID | --wait ID",
    "--slots N | --resume | --prune AGE [-q QUEUE]",
    "--setup",
  ],
  description: [
    "Enqueues a job and prints its id. The commands follow --, or come from stdin, or are typed at the job> prompt " +
    "up to Ctrl-D or a line with only a dot. They run with your variables, folder and umask when all earlier jobs " +
    "of the queue, whoever enqueued them, are over.",
    "An ID is a number, or last for the job that you enqueued last. A TIME or AGE is seconds, or such as 5m, 2h or 30d.",
    "A job can call the commands of opsbox and these functions: JOBBANNER, JOBTITLE, JOBSUBTITLE and JOBSUBSUBTITLE " +
    "print a heading; JOBTAG TAG tags the job for accounting; JOBCOMPLETED gives a command, as its argument or on " +
    "stdin, that must succeed before the job counts as over.",
  ],
  options: [
    { short: "q", long: "queue", value: "QUEUE", help: "the queue, if not default" },
    { short: "i", long: "interval", value: "TIME", help: "how often to try the JOBCOMPLETED command (default 2s)" },
    { long: "after", value: "ID", help: "run only when that job has succeeded; may be repeated" },
    { long: "timeout", value: "TIME", help: "end the job and all that it started after this time" },
    { long: "shell", value: "SHELL", choices: ["sh", "cmd", "powershell"], help: "the language of the commands" },
    { short: "l", long: "list", help: "list all jobs of the queue" },
    { short: "L", long: "latest", help: "list the waiting and running jobs, and the last ten that ended" },
    { short: "Q", long: "queues", help: "list the queues" },
    { short: "a", long: "accounting", help: "print the accounting of the queue as CSV" },
    { long: "all", help: "with -l, -L or -a: cover every queue" },
    { short: "p", long: "properties", value: "ID", help: "print a job's properties" },
    { short: "c", long: "commands", value: "ID", help: "print a job's commands, after a change to its folder" },
    { short: "r", long: "remove", value: "ID", help: "remove a waiting job" },
    { short: "s", long: "stab", value: "ID", help: "end a running job that has no processes left" },
    { short: "f", long: "force", help: "with -s: end its processes too" },
    { long: "wait", value: "ID", help: "wait until a job is over, and exit with its exit code" },
    { long: "slots", value: "N", help: "let N jobs of the queue run at once, from now on and for all users" },
    { long: "resume", help: "restart your waiting jobs, as after a reboot" },
    { long: "prune", value: "AGE", help: "delete your jobs that ended longer ago, but keep their accounting" },
    { long: "setup", help: "as root: make the spool ready for all users" },
    { long: "json", help: "print JSON" },
    { long: "runner", value: "ORDER", help: "run the jobs of a queue", hidden: true },
    { long: "execute", value: "FOLDER", help: "run one job in cmd or PowerShell", hidden: true },
    { long: "function", value: "NAME", help: "carry out a function of a job", hidden: true },
  ],
  optionPlacement: "first",
  ...SHARED_DESCRIPTION,
  environment: { JOBID: "inside a job, its id" },
  isBrief: true,
  examples: {
    "job -q solver --timeout 12h -- ./simulate wing.inp": "run when the licence is free",
    "job -c last | job": "run the last job again",
    "job -a | csv where APOLLO | csv select 'TAG;DURATION_S' | csv list": "the time that a project has used",
    "job --resume": "for a crontab's @reboot line",
  },
  run: carryOut,
};
