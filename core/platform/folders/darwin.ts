import { homedir } from "node:os";
import { join } from "node:path";
import type { Folders } from "./mod.ts";
import { posix } from "./posix.ts";

export const darwin: Folders = {
  userData: () => join(homedir(), "Library", "Application Support"),
  replace: (from, to) => posix.replace(from, to),
  sync: (folder) => posix.sync(folder),
};
