import { renameSync } from "node:fs";
import { homedir } from "node:os";
import { join } from "node:path";
import { ignoring } from "../errno.ts";
import { sleepSync } from "../sleep.ts";
import type { Folders } from "./mod.ts";

export const windows: Folders = {
  userData: () => process.env.LOCALAPPDATA || join(homedir(), "AppData", "Local"),
  replace(from, to) {
    // Windows refuses while any reader, or a virus scanner, has the target open.
    for (let pause = 1; pause < 1000; pause *= 2) {
      if (ignoring(["EPERM", "EACCES", "EBUSY"], () => renameSync(from, to) ?? true)) return;
      sleepSync(pause);
    }
    renameSync(from, to);
  },
  // NTFS journals renames, and a folder cannot be opened for flushing.
  sync() {},
};
