import type { Buffer } from "node:buffer";
import { readFileSync, statSync } from "node:fs";
import { ignoring } from "../errno.ts";
import { forThisSystem } from "../select.ts";

/** What can be learnt of the `fcntl` locks of other programs. No runtime lets opsbox take one. */
export interface RecordLocks {
  /** The lock that a process holds on a file; undefined where the system does not tell. */
  lockOn(path: string | Buffer): "none" | "shared" | "exclusive" | undefined;
}

const listedInProc: RecordLocks = {
  lockOn(path) {
    const table = ignoring(["ENOENT", "EACCES"], () => readFileSync("/proc/locks", "latin1"));
    if (table === undefined) return undefined;
    const inode = statSync(path, { bigint: true, throwIfNoEntry: false })?.ino;
    // The device is left out, because btrfs and overlayfs list another one than stat gives.
    const locks = table.split("\n").filter((line) => line.includes(`:${inode} `));
    return locks.length === 0 ? "none" : locks.some((line) => line.includes("WRITE")) ? "exclusive" : "shared";
  },
};

const unlisted: RecordLocks = { lockOn: () => undefined };

export const recordLocks: RecordLocks = forThisSystem({ posix: listedInProc, darwin: unlisted, windows: unlisted });
