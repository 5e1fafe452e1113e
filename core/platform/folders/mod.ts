import { forThisSystem } from "../select.ts";
import { darwin } from "./darwin.ts";
import { posix } from "./posix.ts";
import { windows } from "./windows.ts";

/** Where a system keeps things, and how its folders behave. */
export interface Folders {
  /** The folder under which applications keep this user's data. */
  userData(): string;
  /** Renames a file onto one that others may be reading. */
  replace(from: string, to: string): void;
  /** Makes a rename or a new name in this folder survive a power cut. */
  sync(folder: string): void;
}

export const folders: Folders = forThisSystem({ posix, darwin, windows });
