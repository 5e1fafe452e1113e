import { spawnSync, type SpawnSyncOptions } from "node:child_process";
import { resolve } from "@std/path";
import { forThisSystem } from "../select.ts";
import { darwin } from "./darwin.ts";
import { posix } from "./posix.ts";
import { windows } from "./windows.ts";

/** A program to start. */
export interface Launch {
  words: [string, ...string[]];
  options?: SpawnSyncOptions;
}

/** How a system starts a text editor that stays until the file is closed. */
export interface Editors {
  /** Starts the command line that the user chose, which may carry options of its own. */
  chosen(commandLine: string, path: string): Launch;
  /** Starts the system's own editor, if it has one that can be used now. */
  standard(path: string): Launch | undefined;
}

const editors: Editors = forThisSystem({ posix, darwin, windows });

/**
 * Opens a file in `$VISUAL`, `$EDITOR` or the system's editor, and waits until it is closed.
 * Returns what went wrong, in words for the user, or undefined when all went well.
 */
export function editFile(path: string): string | undefined {
  const chosen = process.env.VISUAL?.trim() || process.env.EDITOR?.trim();
  const launch = chosen ? editors.chosen(chosen, resolve(path)) : editors.standard(resolve(path));
  if (!launch) return "no editor can be started here; set VISUAL or EDITOR";
  const [program, ...args] = launch.words;
  const { error, status, signal } = spawnSync(program, args, { stdio: "inherit", ...launch.options });
  if (status === 0) return undefined;
  const cause = error ? "could not be started" : signal ? `was ended by ${signal}` : `exited with ${status}`;
  return `the editor '${chosen || program}' ${cause}`;
}
