import { type ChildProcess, spawn } from "node:child_process";
import { type Capture, openCapture } from "../../platform/capture/mod.ts";
import { processes } from "../../platform/processes/mod.ts";
import { signalExitCode } from "../../platform/signals.ts";
import type { Workspace } from "./workspace.ts";

const TERM_TO_KILL_MS = 5000;
const LONGEST_PAUSE_MS = 50;
/** How long output is awaited from processes that outlive the job's shell, such as a `tee` or a daemon. */
const LINGER_MS = 300;
/** Enough reads to empty the largest pipe. */
const FINAL_READS = 16;

/** Takes a chunk of stdout (0) or stderr (1). */
export type Receiver = (channel: number, chunk: Uint8Array) => Promise<void>;

/** The shell of one job, in a session of its own so that its whole tree can be found and a hang-up misses it. */
export class JobProcess {
  private readonly began = performance.now();
  private readonly capture: Capture;
  private readonly child: ChildProcess;
  private exit?: { code: number; at: number };
  private stopping?: Promise<void>;
  private wake = (): void => {};
  /** Why the shell could not be started. */
  error?: Error;

  constructor(workspace: Workspace, job: string, variables: Record<string, string>) {
    this.capture = openCapture(workspace.folder);
    this.child = spawn(workspace.shell, [workspace.script, job], {
      stdio: ["inherit", ...this.capture.stdio],
      env: { ...process.env, ...variables },
      detached: true,
      windowsHide: true,
    });
    if (this.child.pid) workspace.recordShell(job, this.child.pid);
    this.capture.attach(this.child);
    this.child.on("exit", (code, signal) => this.exited(code ?? signalExitCode(signal!)));
    this.child.on("error", (error) => {
      this.error = error;
      this.exited(127);
    });
  }

  /** Ends the job's whole tree. False when the job was over, or is being stopped already. */
  stop(): boolean {
    if (this.exit || this.stopping || !this.child.pid) return false;
    this.stopping = processes.endTree(this.child.pid, TERM_TO_KILL_MS);
    return true;
  }

  /** Hands over the output until the job is over, and tells how its shell ended. */
  async follow(receive: Receiver): Promise<{ code: number; milliseconds: number }> {
    const open = new Set([0, 1]);
    let pause = 1;
    let finalReads = 0;
    while (!this.exit || (open.size > 0 && finalReads < FINAL_READS)) {
      const isFinal = this.exit !== undefined && performance.now() > this.exit.at + LINGER_MS;
      const hadOutput = await this.readEach(open, receive);
      if (isFinal) finalReads = hadOutput ? finalReads + 1 : FINAL_READS;
      pause = hadOutput ? 1 : Math.min(pause * 1.25, LONGEST_PAUSE_MS);
      if (!hadOutput && (!this.exit || open.size > 0)) await this.rest(pause);
    }
    await this.stopping;
    this.capture.close();
    return { code: this.exit.code, milliseconds: Math.round(this.exit.at - this.began) };
  }

  private async readEach(open: Set<number>, receive: Receiver): Promise<boolean> {
    let hadOutput = false;
    for (const channel of open) {
      const chunk = this.capture.read(channel);
      if (chunk?.length === 0) open.delete(channel);
      if (!chunk?.length) continue;
      await receive(channel, chunk);
      hadOutput = true;
    }
    return hadOutput;
  }

  /** Waits, but no longer than until the shell exits. */
  private rest(milliseconds: number): Promise<void> {
    return new Promise((resolve) => {
      this.wake = resolve;
      setTimeout(resolve, Math.floor(milliseconds));
    });
  }

  private exited(code: number): void {
    this.exit ??= { code, at: performance.now() };
    this.wake();
  }
}
