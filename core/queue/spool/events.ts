import { closeSync, constants, type FSWatcher, watch, writeSync } from "node:fs";
import { unlessRefused } from "../../cli/errors.ts";
import { systemTimestamp } from "../../text/time.ts";
import type { Spool } from "./spool.ts";
import { openCommon } from "./wary_files.ts";

/** Adds a line to `job.log`, which also wakes all who wait for a change. A job goes on without its line. */
export function logEvent(spool: Spool, id: number | "-", text: string): void {
  unlessRefused(() => {
    const log = openCommon(spool.at("job.log"), constants.O_WRONLY | constants.O_APPEND);
    if (!log) return;
    try {
      writeSync(log.fd, `${systemTimestamp()} [${id}] job-INFO: ${text}\n`);
    } finally {
      closeSync(log.fd);
    }
  });
}

/** Lets one loop sleep until something happens in the spool. */
export class Changes {
  private watcher?: FSWatcher;
  private hasChanged = false;
  private resume = (): void => {};

  constructor(private readonly spool: Spool) {
    this.listen();
  }

  /** Ends the present or the next `next` at once. */
  readonly wake = (): void => {
    this.hasChanged = true;
    this.resume();
  };

  /** Resolves at a change since the last call, or after a time: notices can be lost, or not be had at all. */
  async next(longestMs: number): Promise<void> {
    this.listen();
    let timer: ReturnType<typeof setTimeout> | undefined;
    if (!this.hasChanged) {
      await new Promise<void>((resolve) => {
        this.resume = resolve;
        timer = setTimeout(resolve, longestMs);
      });
    }
    clearTimeout(timer);
    this.hasChanged = false;
  }

  close(): void {
    this.watcher?.close();
  }

  private listen(): void {
    try {
      this.watcher ??= watch(this.spool.at("job.log"), this.wake).on("error", this.wake);
    } catch {
      // There is no log yet, or the system's limit of watches is reached. The timer covers both.
    }
  }
}
