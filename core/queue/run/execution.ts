import type { Outcome } from "../status.ts";

/** A job that is ready to run, or running: on this machine or on Slurm. */
export interface Execution {
  /** Lets it start. */
  go(): void;
  /** Gives up one that was not let go. The job goes on waiting. */
  abandon(): void;
  hasEnded(): boolean;
  /** Ends it, and resolves when nothing of it is left. */
  end(): Promise<void>;
  /** What could be seen of its end from outside. */
  seen(): Outcome | undefined;
  /** Whether this process learns of its start and end at once, and so can time it. */
  readonly isWatched: boolean;
}
