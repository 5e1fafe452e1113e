import { spawnSync } from "node:child_process";
import { join } from "@std/path";
import { parseArguments } from "../../cli/arguments.ts";
import type { Command } from "../../cli/command.ts";
import { UsageError } from "../../cli/errors.ts";
import { warn } from "../../cli/output.ts";
import { unlessMissing } from "../../platform/errno.ts";
import { findProgram, PROGRAMS } from "../../platform/programs.ts";
import { userName } from "../../platform/user.ts";
import { decodeText, readTextFile } from "../../text/decode.ts";
import { isJobName } from "../config/definitions.ts";
import { type Instance, STANDARD_NAMES } from "../instance.ts";
import { type CronTimes, cronTimes, NEVER } from "./cron_times.ts";
import { type CronEntry, parseCrontab } from "./crontab.ts";

/** One place of one job in the crontabs. */
export interface Slot {
  job: string;
  /** `Qnn-Jmm`: nn numbers the lines that start jobs, and mm is the job's place on its line. */
  queue: string;
  entry: CronEntry;
  times: CronTimes;
  /** The jobs that come before it on its line. */
  predecessors: string[];
}

/** The schedule of an instance, from this user's crontab and then from edrc's own. */
export function readSchedule(instance: Instance, command: Command): Slot[] {
  const edrcPath = join(instance.crontabs, userName());
  const crontabs = [[PROGRAMS.crontab.name, systemCrontab()], [edrcPath, unlessMissing(() => readTextFile(edrcPath))]];
  const jobsOf = (words: string[]): string[] => jobsStartedBy(words, instance.name, command);
  return slotsOf(crontabs.flatMap(([name, text]) => parseCrontab(name!, text ?? "", jobsOf)), warn);
}

/** Numbers the jobs of crontab lines. A line whose times make no sense is reported, and never due. */
export function slotsOf(entries: readonly CronEntry[], complain: (message: string) => void): Slot[] {
  const number = (index: number): string => String(index + 1).padStart(2, "0");
  return entries.flatMap((entry, line) => {
    const read = cronTimes(entry);
    if (typeof read === "string") complain(`${entry.place}: its times cannot be read: ${read}`);
    const times = typeof read === "string" ? NEVER : read;
    const jobs = entry.sequences.flat();
    return jobs.map((job, place) => (
      { job, queue: `Q${number(line)}-J${number(place)}`, entry, times, predecessors: jobs.slice(0, place) }
    ));
  });
}

/** The jobs of an instance that a command starts, also behind a wrapper such as `nice` or `flock`. */
export function jobsStartedBy(words: readonly string[], instanceName: string, command: Command): string[] {
  const names = instanceName === "jobstart" ? STANDARD_NAMES : [instanceName];
  const isCall = (word: string): boolean => names.includes(word.replace(/^.*\/|\.js$/g, ""));
  // The last one, because a wrapper's argument may have the same name: `flock /run/jobrun jobrun A`.
  const call = words.findLastIndex(isCall);
  if (call < 0) return [];
  try {
    const args = parseArguments(command, words.slice(call + 1));
    return args.subcommand || args.has("l") ? [] : args.operands.filter(isJobName);
  } catch (error) {
    if (error instanceof UsageError) return [];
    throw error;
  }
}

function systemCrontab(): string | undefined {
  const program = findProgram(PROGRAMS.crontab.name);
  if (!program) return undefined;
  const { status, stdout, stderr } = spawnSync(program, ["-l"], { env: { ...process.env, LC_ALL: "C" } });
  if (status === 0) return decodeText(stdout);
  const complaint = String(stderr ?? "").trim();
  if (complaint && !/no crontab|can't open/.test(complaint)) warn(`the schedule may be incomplete: ${complaint}`);
}
