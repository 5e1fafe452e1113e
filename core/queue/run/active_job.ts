import { setImmediate } from "node:timers";
import { folders } from "../../platform/folders/mod.ts";
import { formatDuration, isoTime } from "../../text/time.ts";
import type { JobFolder } from "../spool/job_folder.ts";
import type { Lane } from "../spool/lane.ts";
import { outcomeOf, writtenAt } from "../status.ts";
import type { Execution } from "./execution.ts";
import { finish, note } from "./finish.ts";

/** A flush takes longer than a short job, so only a job that lasts this long has its start made durable. */
const FLUSH_AFTER_MS = 250;

/** A job that holds a slot, as its runner looks after it. */
export class ActiveJob {
  /** Its start, on the clock that nobody sets. */
  private began?: number;
  private isFlushed = false;
  private stopping: "no" | "begun" | "complete" = "no";

  constructor(
    private readonly lane: Lane,
    readonly folder: JobFolder,
    private readonly execution: Execution,
    private readonly timeoutSeconds: number | undefined,
    private readonly wake: () => void,
  ) {}

  /** Lets the job start, and records that. */
  async go(): Promise<void> {
    const [now, began] = [Date.now(), performance.now()];
    this.execution.go();
    if (!this.execution.isWatched) return;
    this.began = began;
    // The word reaches the shell only when the event loop turns, and should not wait for the bookkeeping.
    await new Promise((resolve) => setImmediate(resolve));
    this.folder.set("time.run", isoTime(now)!);
  }

  /** The milliseconds until it needs a look, unless something else happens first. */
  patience(): number {
    if (this.began === undefined || !this.execution.isWatched) return 250;
    return this.stopping === "no" ? Math.max(1, this.timeLeft()) : Infinity;
  }

  /** Does what is due, and tells whether the job has given up its slot. */
  step(): boolean {
    const { folder, execution } = this;
    if (this.stopping === "begun") return false;
    if (this.stopping === "no") {
      const hasEnded = execution.hasEnded();
      if (!hasEnded) this.watchClock();
      // A shell that was killed leaves its commands behind.
      if (folder.has("stop") || (hasEnded && execution.isWatched && !folder.has("exit"))) return this.stop();
      if (!hasEnded) return false;
    }
    const seen = execution.seen();
    if (!seen && !folder.has("taken") && !folder.has("stop") && !folder.has("slurm")) {
      // Its runner died before giving the word, so it waits on.
      this.lane.drop("claims", folder.id);
      return true;
    }
    if (folder.line("stop") === "timeout") note(folder, `time-out after ${formatDuration(this.timeoutSeconds ?? 0)}`);
    const isTimed = this.began !== undefined && (execution.isWatched || (folder.has("stop") && !folder.has("exit")));
    const times = isTimed && { ended: Date.now(), milliseconds: Math.round(performance.now() - this.began!) };
    finish(this.lane, folder, { ...outcomeOf(folder, seen), ...times });
    return true;
  }

  private watchClock(): void {
    if (this.began === undefined) {
      const started = writtenAt(this.folder, "taken");
      if (started === undefined) return;
      this.began = performance.now() - Math.max(0, Date.now() - started);
      this.folder.create("time.run", isoTime(started)!);
    }
    if (!this.isFlushed && performance.now() - this.began > FLUSH_AFTER_MS) {
      this.isFlushed = true;
      folders.sync(this.folder.path);
    }
    if (this.timeLeft() <= 0 && !this.folder.has("exit")) this.folder.create("stop", "timeout");
  }

  private timeLeft(): number {
    return this.timeoutSeconds ? this.began! + this.timeoutSeconds * 1000 - performance.now() : Infinity;
  }

  private stop(): false {
    this.stopping = "begun";
    this.execution.end().then(() => {
      this.stopping = "complete";
      this.wake();
    });
    return false;
  }
}
