import { closeSync, fsyncSync, openSync, renameSync } from "node:fs";
import { homedir } from "node:os";
import { join } from "@std/path";
import { ignoring } from "../errno.ts";
import type { Folders } from "./mod.ts";

export const posix: Folders = {
  // homedir() prefers $HOME too, but loading node:os for it would slow every start.
  userData: () => process.env.XDG_DATA_HOME || join(process.env.HOME || homedir(), ".local", "share"),

  replace: (from, to) => renameSync(from, to),

  sync(folder) {
    // A write-only folder cannot be opened, and some network file systems cannot sync one.
    const fd = ignoring(["EACCES"], () => openSync(folder, "r"));
    if (fd === undefined) return;
    try {
      ignoring(["EINVAL", "ENOTSUP"], () => fsyncSync(fd));
    } finally {
      closeSync(fd);
    }
  },
};
