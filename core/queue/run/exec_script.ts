import { join } from "@std/path";
import { selfCommand } from "../../platform/invocation.ts";
import { shell } from "../../platform/shell/mod.ts";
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
 * twice. On this machine it first waits for a line from the runner, and leaves if the runner is gone.
 */
export function execScript(job: Wrapping): string {
  if (job.dialect !== "sh") return `${shellLine([...selfCommand("job"), "--execute", job.folder])}\n`;
  const file = (name: string): string => shellQuote(join(job.folder, name));
  const inJob = (name: string): string =>
    `(umask ${job.umask.toString(8).padStart(3, "0")}; cd -- ${shellQuote(job.cwd)} || exit 126; . ${file(name)})`;
  return [
    `#!${job.isOnSlurm ? shell.posixShell() : "/bin/sh"}`,
    "set +e; umask 022",
    ...job.isOnSlurm ? [] : ["read -r job_status || exit 0; exec </dev/null"],
    `set -C; { echo run >${file("taken")}; } 2>/dev/null || exit 0; set +C`,
    `echo run >${file("state")}`,
    inJob("cmd"),
    "job_status=$?",
    `if [ -s ${file("compl")} ]; then`,
    `  echo "$job_status" >${file("pending")}`,
    `  ${inJob("compl")} || until sleep ${job.intervalSeconds}; ${inJob("compl")} >/dev/null 2>&1; do :; done`,
    "fi",
    `echo "$job_status" >${file("exit")}`,
    // Jobs that wait behind this one should not have to wait for their owner to come back.
    ...job.isOnSlurm
      ? []
      : [`kill -0 "$PPID" 2>/dev/null || ${shellLine(selfCommand("job"))} --resume >/dev/null 2>&1`],
    'exit "$job_status"',
    "",
  ].join("\n");
}
