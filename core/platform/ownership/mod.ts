import { forThisSystem } from "../select.ts";
import { posix } from "./posix.ts";
import { windows } from "./windows.ts";

/** How the users of one system keep their files apart. */
export interface Ownership {
  /** Whether a file's `uid` and `mode` say who may change it. */
  isEnforced: boolean;
  /** The `uid` that `stat` shows for this user's files. */
  uid: number;
  /** The group that this user's new files get. */
  gid: number;
  /** Flags for `open`, so that a planted link fails and a planted pipe does not block. */
  waryOpenFlags: number;
  /** A lasting folder for spools: one that all users share, where owners are enforced. */
  spoolBase(): string;
}

export const ownership: Ownership = forThisSystem({ posix, windows })();
