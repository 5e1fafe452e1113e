import { isTerminal, STDIN } from "../descriptors.ts";
import type { Editors } from "./mod.ts";
import { posix } from "./posix.ts";

export const darwin: Editors = {
  chosen: (commandLine, path) => posix.chosen(commandLine, path),
  // `open -W` waits until the application quits, so the file gets an instance of its own.
  standard: (path) => isTerminal(STDIN) ? posix.standard(path) : { words: ["/usr/bin/open", "-W", "-n", "-t", path] },
};
