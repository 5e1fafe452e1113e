import { spawnSync } from "node:child_process";
import { forThisSystem } from "../select.ts";
import { systemProgram } from "../windows_programs.ts";

/** Keeps a file out of the file manager's view, on systems that have an attribute for that. */
export const hideFile: (path: string) => void = forThisSystem<(path: string) => void>({
  posix() {},
  darwin: (path) => void spawnSync("/usr/bin/chflags", ["hidden", path]),
  windows: (path) => void spawnSync(systemProgram("attrib.exe"), ["+H", path], { windowsHide: true }),
});
