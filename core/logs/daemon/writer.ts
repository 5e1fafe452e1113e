import { Buffer } from "node:buffer";
import { describeError, isExpected } from "../../cli/errors.ts";
import { printable } from "../../text/terminal.ts";
import type { Setup } from "./config/settings.ts";
import { OWN_INTERFACE } from "./interfaces/lookup.ts";
import type { OwnLog } from "./own_log.ts";
import { judgeSpace } from "./space_guard.ts";
import { Ledger } from "./state/ledger.ts";
import { entryPrefix } from "./state/segments.ts";
import type { Store } from "./state/store.ts";
import { WriteMode } from "./write_mode.ts";

const CHECKPOINT_MS = 300_000;
const RETRY_MS = 1000;
const SPACE_CHECK_MS = 2000;

/** Decides when the daemon's state is written, and rides out a disk that is full. */
export class Writer {
  readonly ledger: Ledger;
  /** Why the last commit failed. Until one succeeds, reading waits and the lines stay in their logs. */
  failure?: unknown;
  private readonly mode = new WriteMode();
  private retryAt = 0;
  private checkpointAt = performance.now() + CHECKPOINT_MS;
  private checkpointRetryAt = 0;
  private spaceCheckAt = 0;

  /** `onCalls` hears of each commit that gave an interface something to do. */
  constructor(
    private readonly setup: Setup,
    private readonly store: Store,
    private readonly log: OwnLog,
    private readonly onCalls: () => void,
  ) {
    this.ledger = new Ledger(store);
  }

  /** Commits now, and tells whether that worked. */
  commit(): boolean {
    const { hasCalls, isEmpty } = this.ledger;
    if (isEmpty) return true;
    this.failure = this.attempt("commit", () => this.ledger.commit());
    if (this.failure) this.retryAt = performance.now() + RETRY_MS;
    else this.mode.committed(performance.now());
    if (!this.failure && hasCalls) this.onCalls();
    this.spaceCheckAt = 0;
    return !this.failure;
  }

  /** Commits, and checks that there is room to go on collecting. */
  makeRoom(): boolean {
    return this.commit() && this.guardSpace();
  }

  /** Does what is due, and tells whether reading may go on. */
  tend(): boolean {
    const now = performance.now();
    if (this.failure) return now >= this.retryAt && this.makeRoom();
    this.mode.observe(this.ledger.lines, now);
    const isSwitching = this.mode.name !== this.ledger.value("writemode");
    this.ledger.set("writemode", this.mode.name);
    const isDue = isSwitching || this.ledger.isFull || this.mode.isCommitDue(this.ledger.hasCalls, now);
    if (isDue && !this.commit()) return false;
    if (now >= this.checkpointRetryAt && (now >= this.checkpointAt || this.store.hasLongJournal)) {
      this.checkpointAt = now + CHECKPOINT_MS;
      if (this.attempt("checkpoint", () => this.store.checkpoint())) this.checkpointRetryAt = now + CHECKPOINT_MS / 10;
    }
    return now < this.spaceCheckAt || this.guardSpace();
  }

  /** Commits, or throws. */
  flush(): void {
    if (!this.commit()) throw this.failure;
  }

  /** A suspension holds only once it is committed. On a disk too full for that, nothing is read, so nothing is lost. */
  private guardSpace(): boolean {
    this.spaceCheckAt = performance.now() + SPACE_CHECK_MS;
    const verdict = judgeSpace(this.setup, this.store);
    if (!verdict) return true;
    const { suspends, message } = verdict;
    this.ledger.set("suspended", suspends ? "yes" : "no");
    this.log[suspends ? "warn" : "info"](message);
    if (this.setup.settings.alertMailTo) {
      // No logfile has the id 0: it stands for the daemon itself.
      const prefix = entryPrefix(Math.floor(Date.now() / 1000), 0, suspends ? "HIGH" : "LOW");
      this.ledger.calls(OWN_INTERFACE)?.add(prefix, Buffer.from(printable(message)));
    }
    return this.commit();
  }

  private attempt(what: string, action: () => void): unknown {
    try {
      action();
      this.log.mended(what, "the state can be written again");
    } catch (error) {
      if (!isExpected(error)) throw error;
      this.log.trouble(what, `cannot write the state: ${describeError(error)}; nothing is lost, and it is tried again`);
      return error;
    }
  }
}
