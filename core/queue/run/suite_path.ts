import { mkdirSync, readdirSync, renameSync, writeFileSync } from "node:fs";
import { DELIMITER, join } from "@std/path";
import { COMMAND_NAMES } from "../../cli/suite.ts";
import { ignoring, unlessMissing } from "../../platform/errno.ts";
import { selfCommand } from "../../platform/invocation.ts";
import { isExecutableFile } from "../../platform/programs.ts";
import { shell } from "../../platform/shell/mod.ts";
import { temporarySibling } from "../../store/atomic_write.ts";
import { crc32 } from "../../store/checksum.ts";
import { childPath, ensureDir, remove } from "../../store/files.ts";
import { batchLine, shellLine } from "../../text/shell.ts";
import type { UserFolder } from "../spool/user_folder.ts";
import { factsOf } from "../spool/wary_files.ts";

/** The functions that a job can call. */
export const FUNCTIONS = ["JOBBANNER", "JOBTITLE", "JOBSUBTITLE", "JOBSUBSUBTITLE", "JOBTAG", "JOBCOMPLETED"];

/** A PATH with the home's own programs and the suite added at its end, where they hide nothing of the user's. */
export function pathWithSuite(path: string, user: UserFolder): string {
  const { home } = user.spool.settings;
  // Hardened systems mount /var/tmp without the right to execute.
  const suite = shimFolder(user.path) ?? shimFolder(join(home, "var", "cache", "job"));
  const library = childPath(home, "lib");
  const own = [childPath(library, "job"), childPath(home, "bin"), library].filter((folder) => factsOf(folder));
  const present = path.split(DELIMITER);
  return [path, ...[...own, suite].filter((folder) => folder && !present.includes(folder))].filter(Boolean)
    .join(DELIMITER);
}

/** A folder of scripts that call this very executable, made on first use. Undefined if they cannot run there. */
function shimFolder(parent: string): string | undefined {
  const installation = new TextEncoder().encode([...selfCommand("job"), ...COMMAND_NAMES].join("\0"));
  const folder = childPath(parent, `bin.${crc32(installation).toString(16)}`);
  const commands = ["opsbox", ...COMMAND_NAMES];
  const present = unlessMissing(() => readdirSync(folder));
  if (!present || present.length < commands.length + FUNCTIONS.length) {
    // A cleaner of /var/tmp takes the scripts that were long unused.
    if (present) remove(folder);
    ensureDir(parent);
    const prepared = temporarySibling(folder);
    mkdirSync(prepared);
    for (const name of commands) writeShim(prepared, name, selfCommand(name));
    for (const name of FUNCTIONS) writeShim(prepared, name, [...selfCommand("job"), "--function", name, "--"]);
    ignoring(["EEXIST", "ENOTEMPTY", "EPERM"], () => renameSync(prepared, folder));
    remove(prepared);
  }
  return isExecutableFile(childPath(folder, "job")) ? folder : undefined;
}

function writeShim(folder: string, name: string, words: string[]): void {
  writeFileSync(join(folder, name), `#!/bin/sh\nexec ${shellLine(words)} "$@"\n`, { mode: 0o755 });
  if (shell.native === "cmd") writeFileSync(join(folder, `${name}.cmd`), `@${batchLine(words)} %*\r\n`);
}
