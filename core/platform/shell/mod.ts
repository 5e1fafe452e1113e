import { forThisSystem } from "../select.ts";
import { posix } from "./posix.ts";
import { windows } from "./windows.ts";

/** A language that scripts are written in. */
export type Dialect = "sh" | "cmd" | "powershell";

/** How to start a program: `spawn(program, args, { ...options, ...yours })`. */
export interface Launch {
  program: string;
  args: string[];
  options: { windowsHide?: boolean; windowsVerbatimArguments?: boolean };
}

/** How this system runs scripts. */
export interface Shell {
  /** The dialect of a script that names none. */
  native: Dialect;
  /** The path of a POSIX shell: bash where there is one, else sh. On Windows it comes with Git, or is missing. */
  posixShell(): string | undefined;
  /** Runs a script file. Undefined when the system has no shell for that dialect. */
  script(dialect: Dialect, path: string): Launch | undefined;
}

export const shell: Shell = forThisSystem({ posix, windows });
