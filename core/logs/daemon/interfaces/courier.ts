import { describeError, isExpected } from "../../../cli/errors.ts";
import { counted } from "../../../text/numbers.ts";
import type { OwnLog } from "../own_log.ts";
import { CALLS } from "../state/segments.ts";
import type { Store } from "../state/store.ts";
import { totalOf } from "./digest.ts";
import { type Packed, packParcel } from "./parcels.ts";
import { FinalFailure, type Transport } from "./transport.ts";

/** So many digests may follow each other at once, so that the first alerts are never held back. */
const DIGESTS_AT_ONCE = 3;
const FIRST_RETRY_MS = 500;
const LONGEST_RETRY_MS = 60_000;

/**
 * Works through the queue of one interface, one delivery at a time, beside the reading. A call leaves the queue when it
 * was made, so only one that was under way at a crash can be made twice.
 */
export class Courier {
  /** How many attempts in a row went wrong. */
  failures = 0;
  /** The delivery that is under way. */
  delivery?: Promise<void>;
  private transport?: Transport;
  private packed?: Packed & { isSent?: boolean };
  private aborter?: AbortController;
  private retryAt = 0;
  /** When the digests that were sent will all have been paid for. */
  private paidAt = 0;

  constructor(
    readonly name: string,
    private readonly open: () => Transport,
    private readonly timeoutSeconds: number,
    private readonly store: Store,
    private readonly log: OwnLog,
  ) {}

  get hasCalls(): boolean {
    return this.store.state.segments(CALLS + this.name).length > 0;
  }

  /** Whether it is to wait before the next delivery. A digest that `hurries` does not keep its interval. */
  isWaiting(hurries: boolean): boolean {
    const leeway = (this.transport?.digestSeconds ?? 0) * 1000 * (DIGESTS_AT_ONCE - 1);
    return performance.now() < Math.max(this.retryAt, hurries ? 0 : this.paidAt - leeway);
  }

  /** Reads the interface's configuration again. If that throws, the last good one stays. */
  reload(): Transport {
    this.retryAt = 0;
    return this.transport = this.open();
  }

  /** Makes one delivery. */
  deliver(): Promise<void> {
    return this.delivery = this.attempt().finally(() => this.delivery = undefined);
  }

  /** Ends the delivery that is under way. Its calls stay in the queue. */
  interrupt(): void {
    this.aborter?.abort(new Error("interrupted"));
  }

  private async attempt(): Promise<void> {
    try {
      const transport = this.transport ?? this.reload();
      const packed = this.packed ??= await packParcel(this.store.state, CALLS + this.name, transport);
      if (!this.packed.isSent && packed.parcel.calls.length > 0) await this.send(transport, packed);
      this.packed.isSent = true;
      this.acknowledge(packed);
      this.packed = undefined;
      this.failures = 0;
    } catch (error) {
      if (!isExpected(error)) throw error;
      this.retryAt = performance.now() + Math.min(FIRST_RETRY_MS * 2 ** this.failures++, LONGEST_RETRY_MS);
      this.log.trouble(CALLS + this.name, `interface ${this.name}: ${describeError(error)}; its calls wait`);
    }
  }

  private async send(transport: Transport, { parcel }: Packed): Promise<void> {
    const aborter = this.aborter = new AbortController();
    const timeout = new DOMException(`timed out after ${this.timeoutSeconds} s`, "TimeoutError");
    const timer = setTimeout(() => aborter.abort(timeout), Math.min(this.timeoutSeconds * 1000, 2 ** 31 - 1));
    try {
      await transport.send(parcel, aborter.signal);
      this.log.mended(CALLS + this.name, `interface ${this.name} works again`);
    } catch (error) {
      if (!(error instanceof FinalFailure)) throw error;
      const calls = counted(totalOf(parcel), "call");
      this.log.trouble(CALLS + this.name, `interface ${this.name}: ${error.message}; ${calls} given up`);
    } finally {
      clearTimeout(timer);
      this.aborter = undefined;
    }
    this.paidAt = Math.max(this.paidAt, performance.now()) + (transport.digestSeconds ?? 0) * 1000;
  }

  private acknowledge({ reach }: Packed): void {
    const done = this.store.state.segments(CALLS + this.name).filter(({ id, length }) => reach.get(id) === length);
    this.store.drop(done.map(({ id }) => id), { consumed: [...reach] });
  }
}
