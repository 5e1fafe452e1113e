import { closeSync, openSync, write } from "node:fs";
import { join } from "@std/path";
import { readSome, STDERR, STDOUT } from "../../platform/descriptors.ts";
import { hasCode } from "../../platform/errno.ts";
import { sleep } from "../../platform/sleep.ts";

/** Shows a job's output to whoever started it. */
export interface Echo {
  /** Takes a chunk of stdout (0) or stderr (1). */
  write(channel: number, chunk: Uint8Array): Promise<void>;
  finish(hasFailed: boolean): Promise<void>;
}

/** Passes output on as it comes. */
export const directEcho: Echo = {
  write: (channel, chunk) => offer(channel === 0 ? STDOUT : STDERR, chunk),
  finish: () => Promise.resolve(),
};

/** Keeps output in a file in `folder`, and prints it only when the job has failed. */
export function quietEcho(folder: string): Echo {
  const path = join(folder, "output");
  const kept = openSync(path, "w");
  return {
    write: (_channel, chunk) => offer(kept, chunk),
    async finish(hasFailed) {
      closeSync(kept);
      if (!hasFailed) return;
      const fd = openSync(path, "r");
      const buffer = new Uint8Array(1 << 16);
      for (let count = readSome(fd, buffer); count > 0; count = readSome(fd, buffer)) {
        await offer(STDOUT, buffer.subarray(0, count));
      }
      closeSync(fd);
    },
  };
}

/** Writes without blocking, so a slow reader delays no time-out. A reader that has gone is no reason to stop a job. */
async function offer(fd: number, chunk: Uint8Array): Promise<void> {
  for (let written = 0; written < chunk.length;) {
    const outcome = await new Promise<Error | number>((resolve) =>
      write(fd, chunk, written, chunk.length - written, null, (error, count) => resolve(error ?? count))
    );
    if (typeof outcome === "number") written += outcome;
    else if (hasCode(outcome, "EAGAIN", "EINTR")) await sleep(1);
    else return;
  }
}
