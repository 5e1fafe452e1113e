import type { ChildProcess } from "node:child_process";
import { forThisSystem } from "../select.ts";
import { posix } from "./posix.ts";
import { windows } from "./windows.ts";

/** The stdout and stderr of one child process, to be read without waiting. */
export interface Capture {
  /** What `spawn` takes for stdout and stderr. */
  stdio: (number | "pipe")[];
  /** To be called once the child is spawned. */
  attach(child: ChildProcess): void;
  /** What arrived on stdout (0) or stderr (1): undefined for nothing yet, and empty at the end. */
  read(channel: number): Uint8Array | undefined;
  close(): void;
}

/** Prepares a capture. It may keep files in `folder`, which must be private, until it is closed. */
export const openCapture: (folder: string) => Capture = forThisSystem({ posix, windows });
