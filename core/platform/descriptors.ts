import { fstatSync, readSync, writeSync } from "node:fs";
import { isatty } from "node:tty";
import { hasCode, ignoring } from "./errno.ts";
import { sleepSync } from "./sleep.ts";

export const STDIN = 0;
export const STDOUT = 1;
export const STDERR = 2;

/** Writes everything, also to a pipe that another process made non-blocking. */
export function writeAll(fd: number, data: string | Uint8Array): void {
  const bytes = typeof data === "string" ? new TextEncoder().encode(data) : data;
  for (let written = 0; written < bytes.length;) {
    const count = ignoring(["EAGAIN", "EINTR"], () => writeSync(fd, bytes, written));
    if (count === undefined) sleepSync(1);
    else written += count;
  }
}

/** Waits for input and reads some of it. Returns 0 at the end. */
export function readSome(fd: number, into: Uint8Array): number {
  for (;;) {
    try {
      return readSync(fd, into, 0, into.length, null);
    } catch (error) {
      // Windows reports the end of a pipe as an error.
      if (hasCode(error, "EOF")) return 0;
      if (!hasCode(error, "EAGAIN", "EINTR")) throw error;
      sleepSync(5);
    }
  }
}

const terminals = new Map<number, boolean>();

/** Whether a descriptor is a terminal. */
export function isTerminal(fd: number): boolean {
  if (!terminals.has(fd)) {
    // node:tty takes longer to load than most commands run, so files, pipes and /dev/null are ruled out first.
    const facts = ignoring(["EBADF", "EISDIR", "EINVAL"], () => fstatSync(fd));
    const ruledOut = facts !== undefined && (!facts.isCharacterDevice() || facts.rdev === LINUX_NULL_DEVICE);
    terminals.set(fd, !ruledOut && isatty(fd));
  }
  return terminals.get(fd)!;
}

const LINUX_NULL_DEVICE = 0x103;
