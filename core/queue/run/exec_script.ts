import { selfCommand } from "../../platform/invocation.ts";
import { shell } from "../../platform/shell/mod.ts";
import { childPath } from "../../store/files.ts";
import { shellLine, shellQuote } from "../../text/shell.ts";
import type { JobOptions } from "../spool/job_options.ts";

/** What the script around a job's commands needs to know. */
export interface Wrapping extends Pick<JobOptions, "dialect" | "umask" | "intervalSeconds"> {
  folder: string;
  cwd: string;
  isOnSlurm: boolean;
}

/**
 * The `exec` file of a job. It records start and end itself, so that the job neither depends on its runner nor runs
 * twice. On this machine its stdin and stdout lead to the runner: it waits for a line before it starts, and answers
 * with one at the end. If nobody takes that, it starts a new runner for the jobs that wait behind it.
 */
export function execScript(job: Wrapping): string {
  if (job.dialect !== "sh") return `${shellLine([...selfCommand("job"), "--execute", job.folder])}\n`;
  const file = (name: string): string => shellQuote(childPath(job.folder, name));
  const umask = job.umask.toString(8).padStart(3, "0");
  const inJob = (name: string): string =>
    `(exec 3>&-; umask ${umask}; cd -- ${shellQuote(job.cwd)} || exit 126; . ${file(name)})`;
  const local = (line: string): string[] => job.isOnSlurm ? [] : [line];
  return [
    `#!${shell.posixShell()}`,
    "set +e; umask 022",
    ...local("exec 3>&1 1>&2; read -r job_status || exit 0; exec </dev/null"),
    `set -C; { echo run >${file("taken")}; } 2>/dev/null || exit 0; set +C`,
    `echo run >${file("state")}`,
    inJob("cmd"),
    "job_status=$?",
    `if [ -s ${file("compl")} ]; then`,
    `  echo "$job_status" >${file("pending")}`,
    `  ${inJob("compl")} ||`,
    `    until sleep ${job.intervalSeconds}; ${inJob("compl")} >/dev/null 2>&1; do :; done`,
    "fi",
    `echo "$job_status" >${file("exit")}`,
    ...local(`trap : PIPE; { echo >&3 || ${shellLine(selfCommand("job"))} --resume 3>&-; } >/dev/null 2>&1`),
    'exit "$job_status"',
    "",
  ].join("\n");
}
