import { forThisSystem } from "../select.ts";
import type { Launch } from "../shell/mod.ts";
import { darwin } from "./darwin.ts";
import { posix } from "./posix.ts";
import { windows } from "./windows.ts";

/** A log that hosts of this kind often have. */
export interface UsualLog {
  /** A path or a glob. */
  path: string;
  /** The embedded pattern file that suits it. */
  pattern: string;
  description: string;
  /** Whether it has what the journal has. */
  isSystemLog?: boolean;
}

/** What differs between systems for the log daemon. */
export interface Host {
  /** The name of this system in edrc, such as `Linux-64`. */
  osid(): string;
  usualLogs(): UsualLog[];
  /** Whether there are files of the systemd journal. */
  hasJournal(): boolean;
  /** What may follow a program's name in the name of its file. */
  programSuffixes: readonly string[];
  /** Starts a program file directly, unless it is of a kind that only its interpreter can run. */
  launch(path: string, args?: string[]): Launch;
}

export const host: Host = forThisSystem({ posix, darwin, windows });
