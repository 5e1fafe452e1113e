import { join } from "@std/path";
import { describeError } from "../../cli/errors.ts";
import { info, reportError, warn } from "../../cli/output.ts";
import { formatIdentity, ownIdentity } from "../../platform/processes/mod.ts";
import { signalExitCode } from "../../platform/signals.ts";
import { ensureDir } from "../../store/files.ts";
import { tryLock } from "../../store/lock.ts";
import { systemTimestamp } from "../../text/time.ts";
import { existingDefinitions, type Setup } from "../config/configuration.ts";
import { type Definitions, findJob, seemsDefined, undefinedJob } from "../config/definitions.ts";
import { readSwitches } from "../config/switches.ts";
import { EXIT, isAcceptable } from "../exit_codes.ts";
import type { Instance } from "../instance.ts";
import { LogWriter } from "../log/log_writer.ts";
import type { Result } from "../log/records.ts";
import { directEcho, type Echo, quietEcho } from "./echo.ts";
import { JobProcess } from "./job_process.ts";
import { OutputLines } from "./output_lines.ts";
import { jobExitCode } from "./script.ts";
import { syntaxProblemOfRun } from "./syntax_check.ts";
import { orphanedJobs, Workspace } from "./workspace.ts";

/** How the jobs of one command line are run. */
export interface RunOptions {
  isQuiet: boolean;
  /** Replaces the time-outs of the configuration. */
  timeoutSeconds?: number;
}

/** How a run ended. `complaint` says what went wrong. */
interface Ending {
  result: Result;
  exitCode: number;
  complaint?: string;
}

const LONGEST_TIMER_MS = 2 ** 31 - 1;

/** Runs jobs one after the other while each exits 0 or 98, and returns the last exit code. */
export async function runSequence(setup: Setup, names: readonly string[], options: RunOptions): Promise<number> {
  const definitions = existingDefinitions(setup);
  const workspace = new Workspace(setup.instance, definitions);
  try {
    const runner = new Runner(setup.instance, definitions, workspace, options);
    const problem = syntaxProblemOfRun(setup.instance, workspace);
    if (problem) return runner.refuse(names[0], problem);
    let exitCode = 0;
    for (const [place, name] of names.entries()) {
      exitCode = await runner.start(name);
      if (isAcceptable(exitCode)) continue;
      if (place + 1 < names.length) warn(`not started: ${names.slice(place + 1).join(" ")}`);
      break;
    }
    return exitCode;
  } finally {
    workspace.remove();
  }
}

class Runner {
  /** Stops the job that is running, if there is one. */
  private stopJob?: (ending: Ending) => void;
  private interruption?: Ending;

  constructor(
    private readonly instance: Instance,
    private readonly definitions: Definitions,
    private readonly workspace: Workspace,
    private readonly options: RunOptions,
  ) {
    // A job outlives the terminal or the SSH connection that started it.
    process.on("SIGHUP", () => {});
    for (const signal of ["SIGINT", "SIGTERM"] as const) {
      process.on(signal, () => {
        const complaint = `was interrupted by ${signal}`;
        this.interruption = { result: "interrupted", exitCode: signalExitCode(signal), complaint };
        this.stopJob?.(this.interruption);
      });
    }
  }

  /** Records that a syntax error keeps a job from starting. */
  refuse(name: string, problem: string): number {
    const log = new LogWriter(this.instance);
    log.message("ERROR", problem);
    reportError(`${problem}\nNo job was started.`);
    return seemsDefined(this.definitions, name) ? skip(log, name, "syntax", EXIT.syntax) : EXIT.syntax;
  }

  /** Runs a job unless something holds it back. */
  async start(name: string): Promise<number> {
    if (this.interruption) return this.interruption.exitCode;
    const log = new LogWriter(this.instance);
    const settings = findJob(this.definitions, name)?.settings;
    if (!settings) {
      const error = undefinedJob(this.definitions, name);
      log.message("ERROR", error.message);
      reportError(error.message);
      return EXIT.undefinedJob;
    }
    const [level] = readSwitches(this.instance)(name);
    if (level) {
      if (!this.options.isQuiet) info(`${name} is ${level}; skipped`);
      return skip(log, name, level, EXIT.deactivated);
    }
    const lock = settings.allowsOverlap ? undefined : tryLock(join(this.instance.running, `${name}.lock`));
    try {
      const isOrphanRunning = orphanedJobs(this.instance).includes(name);
      if (settings.allowsOverlap || (lock && !isOrphanRunning)) {
        return await this.run(log, name, this.options.timeoutSeconds ?? settings.timeoutSeconds);
      }
      warn(`${name} is still running; skipped`);
      return skip(log, name, "overlap", EXIT.overlap);
    } finally {
      lock?.release();
    }
  }

  private async run(log: LogWriter, job: string, timeoutSeconds: number): Promise<number> {
    ensureDir(this.instance.reports);
    const echo = this.options.isQuiet ? quietEcho(this.workspace.folder) : directEcho;
    const run = { job, start: Date.now(), runner: formatIdentity(ownIdentity()) };
    log.record({ ...run, result: "running", exitCode: null, milliseconds: null });
    const variables = {
      JOBNAME: job,
      TODAY: systemTimestamp(run.start).slice(0, 10),
      REPORTDIR: this.instance.reports,
    };
    const child = new JobProcess(this.workspace, job, variables);

    let stopped: Ending | undefined;
    this.stopJob = (ending) => stopped = child.stop() ? ending : stopped;
    const overdue = { exitCode: EXIT.timeout, complaint: `was ended at its time-out of ${timeoutSeconds} s` };
    const cancel = after(timeoutSeconds * 1000 || Infinity, () => this.stopJob?.({ result: "timeout", ...overdue }));
    const { code, milliseconds } = await relayOutput(child, job, log, echo);
    cancel();

    const own = endingOf(jobExitCode(code, this.workspace.takeNotes()), child.error);
    const { result, exitCode, complaint } = stopped ?? own;
    if (complaint) log.message("ERROR", `${job} ${complaint}`);
    log.record({ ...run, result, exitCode, milliseconds });
    await echo.finish(result !== "ok");
    if (complaint) reportError(`${job} ${complaint}`);
    return exitCode;
  }
}

function skip(log: LogWriter, job: string, result: Result, exitCode: number): number {
  log.record({ job, start: Date.now(), result, exitCode, milliseconds: null, runner: null });
  return exitCode;
}

async function relayOutput(
  child: JobProcess,
  job: string,
  log: LogWriter,
  echo: Echo,
): ReturnType<JobProcess["follow"]> {
  const channels = (["OUT", "ERR"] as const).map((level) => ({ level, lines: new OutputLines() }));
  const exit = await child.follow((channel, chunk) => {
    log.output(channels[channel].level, job, channels[channel].lines.push(chunk));
    return echo.write(channel, chunk);
  });
  for (const { level, lines } of channels) log.output(level, job, lines.finish());
  return exit;
}

function endingOf(exitCode: number, error?: Error): Ending {
  if (error) return { result: "failed", exitCode, complaint: `could not be started: ${describeError(error)}` };
  if (Number.isNaN(exitCode)) {
    return { result: "failed", exitCode: EXIT.failure, complaint: "gave set_exitcode no number from 0 to 255" };
  }
  if (isAcceptable(exitCode)) return { result: "ok", exitCode };
  return { result: "failed", exitCode, complaint: `failed with exit code ${exitCode}` };
}

/** Calls `action` after a wait that may be longer than one timer can hold. Returns the function that cancels it. */
function after(milliseconds: number, action: () => void): () => void {
  let timer: ReturnType<typeof setTimeout>;
  const wait = (left: number): void => {
    const next = left > LONGEST_TIMER_MS ? () => wait(left - LONGEST_TIMER_MS) : action;
    timer = setTimeout(next, Math.min(left, LONGEST_TIMER_MS));
  };
  wait(milliseconds);
  return () => clearTimeout(timer);
}
