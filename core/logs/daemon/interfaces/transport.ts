import { UserError } from "../../../cli/errors.ts";

/** A matched line on its way to an interface. */
export interface Call {
  /** When it was read, in seconds since 1970. */
  time: number;
  logfile: string;
  level: string;
  message: string;
}

/** What one delivery carries. */
export interface Parcel {
  /** The same whenever this parcel is tried again. */
  id: string;
  calls: Call[];
  /** All calls that it stands for, by level, also those that a digest leaves out. */
  counts: Record<string, number>;
}

/** How an interface is reached. */
export interface Transport {
  /** The most calls in a parcel. */
  capacity: number;
  /** If set, a parcel stands for all waiting calls, and once a few were sent, this much time lies between two. */
  digestSeconds?: number;
  /** Throws if the parcel is to be tried again. It must give up when `signal` fires. */
  send(parcel: Parcel, signal: AbortSignal): Promise<void>;
}

/** A failure that trying again would not mend, so the parcel is given up. */
export class FinalFailure extends UserError {}
