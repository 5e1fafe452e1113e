import { homedir } from "node:os";
import { join } from "@std/path";
import type { Folders } from "./mod.ts";

export const windows: Folders = {
  userData: () => process.env.LOCALAPPDATA || join(homedir(), "AppData", "Local"),
  // NTFS journals renames, and a folder cannot be opened for flushing.
  sync() {},
};
