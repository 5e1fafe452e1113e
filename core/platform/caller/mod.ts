import { forThisSystem } from "../select.ts";
import { darwin } from "./darwin.ts";
import { posix } from "./posix.ts";
import { windows } from "./windows.ts";

/** What a system tells of the process that started this one. */
export interface Caller {
  /** Paths, most likely first, of the script that it runs if it is an interpreter. They need not exist. */
  scriptCandidates(): string[];
}

export const caller: Caller = forThisSystem({ posix, darwin, windows });
