import { type ChildProcess, spawn } from "node:child_process";
import { closeSync, constants } from "node:fs";
import { UserError } from "../../cli/errors.ts";
import { selfCommand } from "../../platform/invocation.ts";
import { formatIdentity, processes } from "../../platform/processes/mod.ts";
import { type Launch, shell } from "../../platform/shell/mod.ts";
import { signalExitCode } from "../../platform/signals.ts";
import type { JobFolder } from "../spool/job_folder.ts";
import { type JobOptions, parseEnvironment } from "../spool/job_options.ts";
import { openOwned, PRIVATE } from "../spool/wary_files.ts";
import { isAlive, type Outcome, shellOf } from "../status.ts";
import type { Execution } from "./execution.ts";

const TERM_TO_KILL_MS = 5000;

/** A job's shell, started ahead of its turn in a session of its own, and waiting for the word. */
export class LocalExecution implements Execution {
  readonly isWatched = true;
  private readonly child: ChildProcess;
  private exitCode?: number;

  constructor(folder: JobFolder, { dialect }: JobOptions, onEnd: () => void) {
    const [self, ...words] = dialect === "sh" ? [] : [...selfCommand("job"), "--execute", folder.path];
    const launch: Launch | undefined = self
      ? { program: self, args: words, options: { windowsHide: true } }
      : shell.script("sh", folder.at("exec"));
    if (!launch) throw new UserError("this system has no POSIX shell");
    const env = parseEnvironment(folder.text("env"));
    const flags = constants.O_WRONLY | constants.O_APPEND | constants.O_CREAT;
    const log = openOwned(folder.at("log"), folder.uid, flags, PRIVATE)?.fd ?? "ignore";
    try {
      this.child = spawn(launch.program, launch.args, {
        ...launch.options,
        env,
        stdio: ["pipe", self ? log : "pipe", log],
        detached: true,
      });
    } finally {
      if (log !== "ignore") closeSync(log);
    }
    const ended = (code: number): void => {
      this.exitCode ??= code;
      onEnd();
    };
    this.child.on("exit", (code, signal) => ended(code ?? signalExitCode(signal!))).on("error", () => ended(127));
    this.child.stdin?.on("error", () => {});
    this.child.on("exit", () => this.child.stdout?.destroy());
    if (this.child.pid === undefined) throw new UserError(`${launch.program} cannot be started`);
    try {
      // A shell that is gone already has no identity, and its job fails.
      const identity = processes.identify(this.child.pid);
      if (identity) folder.set("process", formatIdentity(identity));
      folder.set("pid", this.child.pid);
    } catch (error) {
      this.abandon();
      throw error;
    }
  }

  go(): void {
    this.child.stdin!.end("\n");
  }

  abandon(): void {
    this.child.stdin!.end();
  }

  hasEnded(): boolean {
    return this.exitCode !== undefined;
  }

  end(): Promise<void> {
    return processes.endTree(this.child.pid!, TERM_TO_KILL_MS);
  }

  seen(): Outcome {
    return { state: "failed", exitCode: this.exitCode || 126 };
  }
}

/** A job that an earlier runner started. */
export function adoptedExecution(folder: JobFolder): Execution {
  return {
    isWatched: false,
    go() {},
    abandon() {},
    hasEnded: () => !isAlive(folder),
    async end() {
      // Only `isAlive` knows that the recorded pid is not a stranger's by now.
      if (isAlive(folder)) await processes.endTree(shellOf(folder)!.pid, TERM_TO_KILL_MS);
    },
    seen: () => undefined,
  };
}
