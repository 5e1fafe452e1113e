import { forThisSystem } from "../select.ts";
import { darwin } from "./darwin.ts";
import { posix } from "./posix.ts";
import { windows } from "./windows.ts";

/** Names one process for all time: a pid alone is reused, soonest after a reboot. No field holds a dot or a blank. */
export interface ProcessIdentity {
  pid: number;
  started: string;
  boot: string;
}

/** What opsbox needs to know of other processes, and do to them. */
export interface Processes {
  /** The identity of a running process. A zombie is not running. */
  identify(pid: number): ProcessIdentity | undefined;
  /** Whether that very process still runs. */
  isRunning(identity: ProcessIdentity): boolean;
  /** Whether `boot` is known to name the present boot of this machine. */
  isThisBoot(boot: string): boolean;
  /** The running members of the tree of `leader`, which was spawned `detached`, orphans included. */
  tree(leader: number): number[];
  /** The members of that tree that no longer descend from `leader`, because their parent has ended. */
  orphans(leader: number): number[];
  /** Asks that tree to end, forces it after `graceMs`, and resolves when none of it is left. */
  endTree(leader: number, graceMs: number): Promise<void>;
}

export const processes: Processes = forThisSystem({ posix, darwin, windows });

let own: ProcessIdentity | undefined;

/** The identity of this process. */
export function ownIdentity(): ProcessIdentity {
  own ??= processes.identify(process.pid);
  if (!own) throw new Error("cannot identify this process; is /proc mounted?");
  return own;
}

/** An identity as one word, fit for a file name. */
export function formatIdentity({ pid, started, boot }: ProcessIdentity): string {
  return `${pid}.${started}.${boot}`;
}

/** Reads what `formatIdentity` wrote. */
export function parseIdentity(text: string): ProcessIdentity | undefined {
  const match = /^([1-9]\d{0,9})\.([\w-]+)\.([\w-]+)$/.exec(text.trim());
  return match ? { pid: Number(match[1]), started: match[2], boot: match[3] } : undefined;
}
