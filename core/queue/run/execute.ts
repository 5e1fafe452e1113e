import { spawnSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { basename, join } from "@std/path";
import { causeOf, UserError } from "../../cli/errors.ts";
import { readLine } from "../../cli/input.ts";
import { reportError } from "../../cli/output.ts";
import { ownership } from "../../platform/ownership/mod.ts";
import { shell } from "../../platform/shell/mod.ts";
import { signalExitCode } from "../../platform/signals.ts";
import { sleepSync } from "../../platform/sleep.ts";
import { JobFolder } from "../spool/job_folder.ts";
import { type JobOptions, readOptions } from "../spool/job_options.ts";
import { folderOwner, PRIVATE } from "../spool/wary_files.ts";
import { PHRASINGS } from "./dialects.ts";

/** The folder of a job of this user, given by its path. */
export function ownJobAt(path: string): JobFolder {
  if (folderOwner(path) !== ownership.uid) throw new UserError(`${path} is no job of yours`);
  return new JobFolder(path, Number(basename(path)), ownership.uid);
}

/** What the `exec` script does for a job in sh, for one in cmd or PowerShell. Returns the job's exit code. */
export function execute(path: string): number {
  const folder = ownJobAt(path);
  const options = readOptions(folder);
  if (readLine() === undefined || !folder.create("taken", "run")) return 0;
  folder.set("state", "run");
  const code = runScript(folder, options, "cmd", "inherit");
  if (folder.text("compl") !== "") {
    folder.set("pending", code);
    for (let output: "inherit" | "ignore" = "inherit"; runScript(folder, options, "compl", output); output = "ignore") {
      sleepSync(options.intervalSeconds * 1000);
    }
  }
  folder.set("exit", code);
  return code;
}

function runScript(folder: JobFolder, job: JobOptions, name: "cmd" | "compl", output: "inherit" | "ignore"): number {
  const { extension, script } = PHRASINGS[job.dialect];
  const path = join(folder.path, `exec.${name}.${extension}`);
  writeFileSync(path, script(folder.text(name)), { mode: PRIVATE });
  const launch = shell.script(job.dialect, path);
  if (!launch) throw new UserError(`this system has no ${job.dialect}`);
  const cwd = folder.text("cwd").slice(0, -1);
  const umask = process.umask(job.umask);
  const { status, signal, error } = spawnSync(launch.program, launch.args, {
    ...launch.options,
    cwd,
    stdio: ["ignore", output, output],
  });
  process.umask(umask);
  if (!error) return status === null ? signalExitCode(signal!) : status >>> 0;
  reportError(`cannot start ${launch.program} in ${cwd}: ${causeOf(error)}`);
  return 126;
}
