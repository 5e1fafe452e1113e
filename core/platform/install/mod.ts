import { forThisSystem } from "../select.ts";
import { posix } from "./posix.ts";
import { windows } from "./windows.ts";

/** A file in bin/: a symbolic link, or a script whose comments start with `commentSign`. */
export type Launcher = { fileName: string } & ({ linkTo: string } | { text: string; commentSign: string });

/** How a system installs commands. */
export interface Installing {
  defaultPrefix(): string;
  /** The file name of the installed executable. */
  executable: string;
  /** What makes `name` a command, given `opsbox` in the same folder. */
  launchers(name: string): Launcher[];
  /** What makes `opsbox` a command when it is a script, which these words start. */
  scriptLaunchers(words: readonly string[]): Launcher[];
  /** Whether man, bash, zsh and fish look under a prefix. */
  hasUnixShare: boolean;
  /** What to do so that a folder is on the PATH. */
  pathAdvice(folder: string): string;
}

export const installing: Installing = forThisSystem({ posix, windows });
