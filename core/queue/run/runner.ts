// A runner starts one user's jobs of one queue. Runners share no lock, which a dead user's process could keep for
// ever. Each first claims a slot in its own lane and then counts all claims, so of two that race, at least one sees
// the other and steps back.
import { describeError, isExpected, unlessRefused } from "../../cli/errors.ts";
import { hasCode } from "../../platform/errno.ts";
import { tryLock } from "../../store/lock.ts";
import { isFinal, parseState } from "../job.ts";
import { SlurmExecution } from "../slurm/slurm_execution.ts";
import { Changes, logEvent } from "../spool/events.ts";
import type { JobFolder } from "../spool/job_folder.ts";
import { DamagedJob, readOptions } from "../spool/job_options.ts";
import { Lane } from "../spool/lane.ts";
import type { Spool } from "../spool/spool.ts";
import { ownFolder } from "../spool/user_folder.ts";
import { factsOf, UnsafeSpool } from "../spool/wary_files.ts";
import { ActiveJob } from "./active_job.ts";
import type { Execution } from "./execution.ts";
import { finish, giveUp } from "./finish.ts";
import { adoptedExecution, LocalExecution } from "./local_execution.ts";
import { prerequisites, QueueView, settledJob } from "./queue_view.ts";

const BEAT_MS = 500;
const RETRY_MS = 20;

/** A job with its shell ready. */
interface Prepared {
  folder: JobFolder;
  execution: Execution;
  timeoutSeconds?: number;
}

/** Runs this user's jobs of a queue until none is left. Returns at once if they have a runner. */
export async function runQueue(spool: Spool, queue: string): Promise<void> {
  const lane = new Lane(ownFolder(spool), queue);
  // A submitter adds its ticket and then looks for the lock, so tickets are checked after each release.
  do {
    const lock = tryLock(lane.runnerLock);
    if (!lock) return;
    await new Runner(lane).run();
    lock.release();
  } while (lane.ids("tickets").length > 0);
}

class Runner {
  private readonly view: QueueView;
  private readonly changes: Changes;
  private active: ActiveJob[] = [];
  /** The next job, prepared while it waits, so that it starts without delay. */
  private standby?: Prepared;
  private lastBeat = -Infinity;
  private lastTrouble = "";

  constructor(private readonly lane: Lane) {
    this.view = new QueueView(lane.user.spool, lane.queue);
    this.changes = new Changes(lane.user.spool);
  }

  async run(): Promise<void> {
    for (let pause = await this.guardedRound(); pause !== undefined; pause = await this.guardedRound()) {
      await this.changes.next(pause);
    }
    this.dropStandby();
    this.changes.close();
  }

  /** A full disk or the like is waited out: the jobs are still there when it has passed. */
  private async guardedRound(): Promise<number | undefined> {
    try {
      return await this.round();
    } catch (error) {
      if (!isExpected(error)) throw error;
      if (!factsOf(this.lane.runnerLock)) return undefined;
      const trouble = `the runner of queue ${this.lane.queue} is held up: ${describeError(error)}`;
      if (trouble !== this.lastTrouble) logEvent(this.lane.user.spool, "-", trouble);
      this.lastTrouble = trouble;
      return BEAT_MS;
    }
  }

  /** Does all that is due. Returns how long to sleep, or undefined when there is no more work. */
  private async round(): Promise<number | undefined> {
    if (performance.now() - this.lastBeat >= BEAT_MS) {
      this.lane.beat();
      this.lastBeat = performance.now();
      this.tidy();
    }
    for (const job of this.active) if (job.step()) this.active = this.active.filter((other) => other !== job);
    const hasLostRace = !await this.fillSlots();
    if (this.active.length === 0 && this.lane.ids("tickets").length === 0) return undefined;
    if (hasLostRace) return 1 + Math.random() * RETRY_MS;
    this.prepareStandby();
    return Math.min(BEAT_MS, ...this.active.map((job) => job.patience()));
  }

  /** Takes over the claims of earlier runners, and drops what stands for folders that are gone. */
  private tidy(): void {
    const { lane, view } = this;
    for (const id of lane.ids("claims")) {
      if (this.active.some((job) => job.folder.id === id)) continue;
      const folder = view.folderIn(lane, id);
      if (folder) this.adopt(folder);
      else lane.drop("claims", id);
    }
    if (this.active.length > 0 || this.standby) return;
    for (const id of lane.ids("tickets")) if (!view.folderIn(lane, id)) lane.drop("tickets", id);
  }

  private adopt(folder: JobFolder): void {
    const slurmId = folder.number("slurm");
    const execution = slurmId === undefined ? adoptedExecution(folder) : new SlurmExecution(folder, slurmId);
    this.activate({ folder, execution, timeoutSeconds: unlessRefused(() => readOptions(folder))?.timeoutSeconds });
  }

  /** Starts jobs while it is their turn. False if another runner claimed a slot at the same moment. */
  private async fillSlots(): Promise<boolean> {
    const { lane, view } = this;
    for (;;) {
      view.refresh();
      const folder = view.slotsLeft() > this.active.length ? view.nextInLine() : undefined;
      if (!folder?.isOwn) return true;
      const prepared = this.isRunnable(folder) && this.prepare(folder);
      if (!prepared) continue;
      lane.add("claims", folder.id);
      view.refresh();
      if (view.slotsLeft() <= this.active.length) {
        lane.drop("claims", folder.id);
        return false;
      }
      this.standby = undefined;
      await this.activate(prepared).go();
      logEvent(
        lane.user.spool,
        folder.id,
        `${folder.has("slurm") ? "released to Slurm" : "run"} in queue ${lane.queue}`,
      );
    }
  }

  /** Deals with a job at the head of the queue that must not be started. */
  private isRunnable(folder: JobFolder): boolean {
    const { lane } = this;
    if (folder.has("taken")) {
      lane.add("claims", folder.id);
      this.adopt(folder);
      return false;
    }
    if (isFinal(parseState(folder.line("state")) ?? "failed")) {
      finish(lane, folder, { state: "failed" });
      return false;
    }
    const unmet = prerequisites(folder).find((id) => settledJob(lane.user.spool, id)?.state !== "done");
    if (unmet !== undefined) giveUp(lane, folder, `it was to run after job ${unmet}, which did not succeed`);
    return unmet === undefined;
  }

  private prepareStandby(): void {
    if (this.standby && !this.standby.folder.has("taken") && this.standby.folder.has("state")) return;
    this.dropStandby();
    const folder = this.view.firstReady(this.lane);
    if (folder && !folder.has("taken")) this.prepare(folder);
  }

  private prepare(folder: JobFolder): Prepared | undefined {
    if (this.standby?.folder.id === folder.id && (folder.has("slurm") || !this.standby.execution.hasEnded())) {
      return this.standby;
    }
    this.dropStandby();
    try {
      const options = readOptions(folder);
      const slurmId = folder.number("slurm");
      const execution = slurmId === undefined
        ? new LocalExecution(folder, options, () => this.standby?.folder.id !== folder.id && this.changes.wake())
        : new SlurmExecution(folder, slurmId);
      return this.standby = { folder, execution, timeoutSeconds: options.timeoutSeconds };
    } catch (error) {
      // What is wrong with the machine would fail every job in turn, so that is waited out instead.
      if (!(error instanceof DamagedJob || error instanceof UnsafeSpool || hasCode(error, "E2BIG"))) throw error;
      giveUp(this.lane, folder, describeError(error));
    }
  }

  private dropStandby(): void {
    this.standby?.execution.abandon();
    this.standby = undefined;
  }

  private activate({ folder, execution, timeoutSeconds }: Prepared): ActiveJob {
    const job = new ActiveJob(this.lane, folder, execution, timeoutSeconds, this.changes.wake);
    this.active.push(job);
    return job;
  }
}
