import { closeSync, fsyncSync, openSync, renameSync } from "node:fs";
import { join } from "node:path";
import { ignoring } from "../errno.ts";
import type { Folders } from "./mod.ts";
import { userHome } from "./user_home.ts";

export const posix: Folders = {
  userData: () => process.env.XDG_DATA_HOME || join(userHome(), ".local", "share"),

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
