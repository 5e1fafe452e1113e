import { dirname } from "@std/path";
import { describeError, isExpected, UserError } from "../../cli/errors.ts";
import { VERSION } from "../../cli/suite.ts";
import { sleep } from "../../platform/sleep.ts";
import { Alarm } from "./alarm.ts";
import { Plan } from "./config/plan.ts";
import type { Setup } from "./config/settings.ts";
import { changeState } from "./control/operations.ts";
import { type Answer, receive, type Received, type Request } from "./control/requests.ts";
import { Dispatcher } from "./interfaces/dispatcher.ts";
import type { OwnLog } from "./own_log.ts";
import { globTest, isGlob } from "./sources/resolve.ts";
import { SourceSet } from "./sources/source_set.ts";
import type { Store } from "./state/store.ts";
import { Writer } from "./writer.ts";

/** The longest pause between two sweeps: while something waits to be committed, and otherwise. */
const BUSY_PAUSE_MS = 100;
const IDLE_PAUSE_MS = 800;
/** How often globs are expanded: after the system has reported a new name, and otherwise. */
const HINTED_GLOB_MS = 500;
const GLOB_MS = 30_000;
/** How long a request waits for the logs to be read to their ends. */
const CATCH_UP_MS = 30_000;
/** How long an interface that is at work gets when the daemon stops. */
const STOP_GRACE_MS = 10_000;

/** How a daemon runs. */
export interface DaemonOptions {
  /** It ends when all is read and the interfaces have had their calls. */
  isSingleRun: boolean;
  /** From now on, no line that is written will be missed. */
  onReady?(): void;
  onStopping?(): void;
}

/** The loop that reads, commits, starts interfaces and answers requests. Its process holds the state's lock. */
export class Daemon {
  private readonly plan: Plan;
  private readonly dispatcher: Dispatcher;
  private readonly writer: Writer;
  private readonly sources: SourceSet;
  private readonly alarm = new Alarm((path, isRename) => this.hint(path, isRename));
  private globs: ((path: string) => boolean)[] = [];
  private areWatchesStale = true;
  private problems: string[] = [];
  private reset?: Received;
  private isStopping = false;
  private refreshAt = 0;
  private resolvedAt = 0;
  private globMs = GLOB_MS;

  constructor(
    private readonly setup: Setup,
    private readonly store: Store,
    private readonly log: OwnLog,
    private readonly options: DaemonOptions,
  ) {
    const { isSingleRun } = options;
    this.plan = new Plan(setup.layout, log.warnOnce);
    this.dispatcher = new Dispatcher({ ...setup, isSingleRun }, store, log);
    this.writer = new Writer(setup, store, log, () => this.dispatcher.notice());
    this.sources = new SourceSet(
      { ...setup, follows: !isSingleRun, onEntries: this.alarm.ring },
      store.state,
      this.writer.ledger,
      log,
    );
  }

  stop(): void {
    if (!this.isStopping) this.options.onStopping?.();
    this.isStopping = true;
    this.alarm.ring();
  }

  refreshSoon(): void {
    this.refreshAt = 0;
    this.alarm.ring();
  }

  /** Returns the configuration's problems, and the request for a reset if that is what ended it. */
  async run(): Promise<{ problems: string[]; reset?: Received }> {
    const { isSingleRun } = this.options;
    try {
      await this.begin();
      await (isSingleRun ? this.readAndDeliver() : this.follow());
    } finally {
      this.alarm.watchOnly([]);
      this.sources.close();
      await this.dispatcher.close(STOP_GRACE_MS);
    }
    if (!this.reset) {
      this.writer.ledger.set("writemode", "SINGLE");
      this.writer.flush();
      this.store.checkpoint();
    }
    this.store.state.close();
    if (!isSingleRun && !this.reset) this.log.info("daemon stopped");
    return { problems: this.problems, reset: this.reset };
  }

  private get isOver(): boolean {
    return this.isStopping || this.reset !== undefined;
  }

  private async begin(): Promise<void> {
    const { writer } = this;
    // The switch outlasts a restart, until COLLECT is changed.
    const collects = this.setup.settings.collects ? "enabled" : "disabled";
    if (writer.ledger.value("configured_collection") !== collects) writer.ledger.set("collection", collects);
    writer.ledger.set("configured_collection", collects);
    this.refresh();
    if (this.plan.watches.length === 0 && this.problems.length > 0) throw new UserError("no logfile line can be used");
    if (this.plan.watches.length === 0) this.log.warnOnce("the configuration has no logfile line for this host");
    this.dispatcher.notice();
    if (!this.options.isSingleRun) this.watchFolders();
    // The first sweep finds out where links lead.
    this.areWatchesStale = true;
    writer.makeRoom();
    do await this.sweep(); while (this.sources.isSeekingEnd && !writer.failure && !this.isOver);
    writer.commit();
    if (!this.options.isSingleRun) this.log.info(`daemon started: opsbox ${VERSION}, process ${process.pid}`);
    this.options.onReady?.();
  }

  private async follow(): Promise<void> {
    while (!this.isOver) {
      await this.serve();
      if (performance.now() >= this.refreshAt) this.refresh();
      else if (performance.now() >= this.resolvedAt + this.globMs) this.resolve();
      const hasMore = await this.sweep();
      this.dispatcher.dispatch();
      if (this.areWatchesStale) this.watchFolders();
      const isBusy = (!this.writer.ledger.isEmpty && !this.writer.failure) || this.globMs !== GLOB_MS;
      if (!this.isOver) await (hasMore ? sleep(0) : this.alarm.wait(isBusy ? BUSY_PAUSE_MS : IDLE_PAUSE_MS));
    }
  }

  private watchFolders(): void {
    const globs = this.plan.watches.map(({ target }) => target).filter(isGlob);
    this.globs = globs.map(globTest);
    this.alarm.watchOnly([
      this.setup.layout.requests,
      ...this.sources.folders(),
      ...globs.map((glob) => dirname(glob)),
    ]);
    this.areWatchesStale = false;
  }

  private hint(path: string, isRename: boolean): boolean {
    if (this.sources.hint(path) || dirname(path) === this.setup.layout.requests) return true;
    const isNewLog = isRename && this.globs.some((fits) => fits(path));
    if (isNewLog) this.globMs = HINTED_GLOB_MS;
    return isNewLog;
  }

  private async readAndDeliver(): Promise<void> {
    while (!this.isOver && await this.sweep()) await this.serve();
    this.writer.flush();
    while (!this.isOver) {
      this.dispatcher.dispatch();
      if (this.dispatcher.isIdle) return;
      await sleep(10);
      await this.serve();
    }
  }

  /** One look at every source. Tells whether there is more to read at once. */
  private async sweep(): Promise<boolean> {
    if (this.writer.failure && !this.writer.tend()) return false;
    const hasMore = await this.sources.sweep(() => this.writer.makeRoom());
    return this.writer.tend() && hasMore;
  }

  private refresh(): void {
    const errors = this.plan.reload();
    errors.push(...this.dispatcher.reload(this.plan.interfaces));
    for (const error of errors) if (!this.problems.includes(error)) this.log.error(error);
    if (errors.length === 0 && this.problems.length > 0) this.log.info("the configuration is sound again");
    this.problems = errors;
    this.refreshAt = performance.now() + this.setup.settings.refreshSeconds * 1000;
    this.resolve();
    this.sources.recheck();
  }

  private resolve(): void {
    [this.resolvedAt, this.globMs, this.areWatchesStale] = [performance.now(), GLOB_MS, true];
    this.sources.resolve(this.plan.watches);
  }

  private async serve(): Promise<void> {
    // Signals are seen only between tasks.
    if (this.options.isSingleRun) await new Promise(setImmediate);
    for (let received; !this.isOver && (received = receive(this.setup.layout.requests));) {
      if (received.request.kind === "reset") {
        this.reset = received;
        return;
      }
      const answer = await this.meet(received.request).catch((error): Answer => {
        if (!isExpected(error)) throw error;
        return { error: describeError(error) };
      });
      received.answer(answer);
    }
  }

  private async meet(request: Request): Promise<Answer> {
    const { kind } = request;
    if (kind === "stop") {
      this.stop();
      return this.options.isSingleRun ? { error: "this was not the daemon" } : {};
    }
    if (kind === "refresh" || kind === "read") this.refresh();
    // A switch and the end of a run fall between the lines that were written before them and those after.
    if (kind !== "reported" && kind !== "checkpoint") await this.catchUp(kind === "refresh" ? 0 : CATCH_UP_MS);
    // Dropping what was reported may be just what makes room for the commit.
    if (kind === "reported") changeState(this.store, request);
    this.writer.flush();
    if (kind !== "reported") changeState(this.store, request);
    if (kind !== "endRun") this.store.checkpoint();
    return { problems: this.problems };
  }

  private async catchUp(patienceMs: number): Promise<void> {
    this.resolve();
    this.sources.recheck();
    const deadline = performance.now() + patienceMs;
    while (await this.sweep() && !this.isOver && (performance.now() < deadline || this.sources.isSeekingEnd)) {
      if (!this.options.isSingleRun) this.dispatcher.dispatch();
      await sleep(0);
    }
  }
}
