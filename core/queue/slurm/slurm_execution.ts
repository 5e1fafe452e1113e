import { unlessRefused } from "../../cli/errors.ts";
import { sleep } from "../../platform/sleep.ts";
import type { Execution } from "../run/execution.ts";
import type { JobFolder } from "../spool/job_folder.ts";
import { type Outcome, slurmOutcome } from "../status.ts";
import { cancel, release, slurmStatus } from "./client.ts";

/** How often Slurm is asked about a job that is about to end, and about any other. */
const POLL_MS = { ending: 200, running: 5000 };

/** A job that Slurm holds until its turn. Each request is repeated until it gets through. */
export class SlurmExecution implements Execution {
  readonly isWatched = false;
  private isReleased = false;

  constructor(private readonly folder: JobFolder, private readonly slurmId: number) {}

  go(): void {
    this.isReleased ||= this.folder.has("taken") || (unlessRefused(() => release(this.slurmId) ?? true) ?? false);
  }

  abandon(): void {}

  hasEnded(): boolean {
    // The slot stays taken until Slurm has cleaned up, and has its licences back.
    const isEnding = this.folder.has("exit") || !this.isReleased;
    if (slurmStatus(this.slurmId, isEnding ? POLL_MS.ending : POLL_MS.running).isOver) return true;
    this.go();
    return false;
  }

  async end(): Promise<void> {
    for (let isCancelled = false; !slurmStatus(this.slurmId, 0).isOver; await sleep(POLL_MS.ending)) {
      isCancelled ||= unlessRefused(() => cancel(this.slurmId) ?? true) ?? false;
    }
  }

  seen(): Outcome | undefined {
    return slurmOutcome(this.folder, this.slurmId);
  }
}
