import type { Setup } from "../config/settings.ts";
import type { OwnLog } from "../own_log.ts";
import { CALLS } from "../state/segments.ts";
import type { Store } from "../state/store.ts";
import { Courier } from "./courier.ts";
import { interfaceErrors, openInterface, OWN_INTERFACE } from "./lookup.ts";

/** After this many failures in a row, a run that must end leaves an interface's calls to the next. */
const ATTEMPTS_IN_ONE_RUN = 3;

/** Keeps a courier busy for each interface that has calls waiting. */
export class Dispatcher {
  private readonly couriers = new Map<string, Courier>();
  /** The couriers that had calls at the last look. */
  private due = new Set<Courier>();
  private isClosed = false;
  private defect?: unknown;

  /** With `isSingleRun`, digests do not wait for their interval, and a failing interface is soon left alone. */
  constructor(
    private readonly setup: Setup & { isSingleRun: boolean },
    private readonly store: Store,
    private readonly log: OwnLog,
  ) {}

  /** Whether nothing is under way, and nothing more will be tried. */
  get isIdle(): boolean {
    return [...this.due].every((courier) => !courier.delivery && !this.mayRun(courier));
  }

  /** Reads the configuration of these interfaces again, and returns the errors. */
  reload(names: readonly string[]): string[] {
    return interfaceErrors(names, (name) => this.courier(name).reload());
  }

  /** Looks which interfaces have calls. Call it after a commit that added some. */
  notice(): void {
    const rows = this.store.state.rows<{ stream: string }>("SELECT DISTINCT stream FROM segment");
    const streams = rows.map(({ stream }) => stream).filter((stream) => stream.startsWith(CALLS));
    this.due = new Set(streams.map((stream) => this.courier(stream.slice(CALLS.length))));
  }

  /** Starts the deliveries that are due. Each starts the next when it ends. */
  dispatch(): void {
    if (this.defect) throw this.defect;
    for (const courier of this.due) this.start(courier);
  }

  /** Starts nothing more, and gives what is under way some time to end. */
  async close(graceMs: number): Promise<void> {
    this.isClosed = true;
    const couriers = [...this.couriers.values()];
    const timer = setTimeout(() => couriers.forEach((courier) => courier.interrupt()), graceMs);
    await Promise.allSettled(couriers.map(({ delivery }) => delivery));
    clearTimeout(timer);
  }

  private mayRun({ name, failures }: Courier): boolean {
    const isEnabled = this.store.state.value("interfacestart") === "enabled" || name === OWN_INTERFACE;
    return isEnabled && !this.isClosed && !(this.setup.isSingleRun && failures >= ATTEMPTS_IN_ONE_RUN);
  }

  private start(courier: Courier): void {
    if (courier.delivery || !this.mayRun(courier) || courier.isWaiting(this.setup.isSingleRun)) return;
    if (!courier.hasCalls) this.due.delete(courier);
    else courier.deliver().then(() => this.start(courier)).catch((error) => this.defect = error);
  }

  private courier(name: string): Courier {
    if (!this.couriers.has(name)) {
      const open = () => openInterface(name, this.setup, this.log.warnOnce);
      this.couriers.set(name, new Courier(name, open, this.setup.settings.interfaceSeconds, this.store, this.log));
    }
    return this.couriers.get(name)!;
  }
}
