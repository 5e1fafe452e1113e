import { forThisSystem } from "../select.ts";
import { posix } from "./posix.ts";
import { windows } from "./windows.ts";

/** How to start a pager, which reads the text from its stdin. */
export interface PagerCommand {
  words: [string, ...string[]];
  /** Whether the words are a command line for the system's shell, as `$PAGER` is. */
  usesShell: boolean;
  /** False when it would garble styles or text beyond ASCII. */
  showsAnyText: boolean;
}

/** A system's own ways to show long text. */
export interface Pagers {
  /** The best pager that is installed. */
  installed(): PagerCommand | undefined;
}

const pagers: Pagers = forThisSystem({ posix, windows });

/** The user's `$PAGER`, else an installed one. An empty `$PAGER` asks for none. */
export function findPager(): PagerCommand | undefined {
  const chosen = process.env.PAGER?.trim();
  if (chosen === undefined) return pagers.installed();
  return chosen === "" ? undefined : { words: [chosen], usesShell: true, showsAnyText: true };
}
