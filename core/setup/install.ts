import { rmdirSync, unlinkSync } from "node:fs";
import { DELIMITER, dirname, resolve } from "@std/path";
import { describeError, isExpected, UsageError, UserError } from "../cli/errors.ts";
import { info, print, warn } from "../cli/output.ts";
import { VERSION } from "../cli/suite.ts";
import { hasCode, ignoring } from "../platform/errno.ts";
import { installing } from "../platform/install/mod.ts";
import { findProgram } from "../platform/programs.ts";
import { counted } from "../text/numbers.ts";
import { type InstalledFile, isSameFile, ownerOf, place } from "./installed_file.ts";
import { Layout } from "./layout.ts";
import { isGitAnnexName, type Suite } from "./suite.ts";

function layoutUnder(prefix: string | undefined, suite: Suite): Layout {
  if (prefix === "") throw new UsageError("--prefix is empty");
  return new Layout(resolve(prefix ?? installing.defaultPrefix()), suite);
}

/** Installs or upgrades the suite. Returns whether all of it found a place. */
export function install(suite: Suite, prefix: string | undefined, withGitAnnex: boolean): boolean {
  const layout = layoutUnder(prefix, suite);
  const isTaken = (file: InstalledFile): boolean => ownerOf(file) === "other";
  const obstacle = layout.launchers("opsbox").find(isTaken);
  if (obstacle) throw new UserError(`${obstacle.path} is not opsbox's own; move it away, or give another --prefix`);

  // An upgrade keeps the names that were asked for before.
  const isThere = (name: string): boolean => layout.launchers(name).some((file) => ownerOf(file) === "opsbox");
  const wanted = suite.names.filter((name) => withGitAnnex || !isGitAnnexName(name) || isThere(name));
  const names = wanted.filter((name) => {
    const taken = name === "opsbox" ? undefined : layout.launchers(name).find(isTaken);
    if (taken) warn(`${taken.path} is not opsbox's own and stays; run 'opsbox ${name}' instead`);
    return !taken;
  });

  const files = [...names.flatMap((name) => layout.launchers(name)), ...layout.companions(names)];
  const unplaced = placeAll(files);
  for (const { path } of unplaced) warn(`${path} is not opsbox's own and stays`);
  print(`Installed opsbox ${VERSION} in ${layout.bin}:\n  ${names.join(" ")}`);
  adviseOnPath(layout.bin, names);
  return names.length === wanted.length && unplaced.length === 0;
}

/** Returns the files whose place is taken. */
function placeAll(files: InstalledFile[]): InstalledFile[] {
  // Other users must be able to enter new folders, whatever root's umask is.
  process.umask(0o022);
  return files.filter((file) => {
    const owner = ownerOf(file);
    try {
      if (owner === "nobody" || owner === "opsbox") place(file);
    } catch (error) {
      if (!hasCode(error, "EACCES", "EPERM", "EROFS")) throw error;
      throw new UserError(`${describeError(error)}; install as its owner, or give another --prefix`);
    }
    return owner === "other";
  });
}

function adviseOnPath(bin: string, names: readonly string[]): void {
  const isOnPath = (process.env.PATH ?? "").split(DELIMITER).some((folder) => folder && isSameFile(folder, bin));
  if (!isOnPath) return info(`${bin} is not on the PATH; ${installing.pathAdvice(bin)}`);
  for (const name of names) {
    const found = findProgram(name);
    if (found && !isSameFile(dirname(found), bin)) info(`${found} comes first on the PATH, so '${name}' runs that`);
  }
}

/** Removes the files of an installation that are still ours. Returns whether all could be removed. */
export function uninstall(suite: Suite, prefix: string | undefined): boolean {
  const layout = layoutUnder(prefix, suite);
  // The executable goes last, so that an interrupted run can be repeated.
  const files = [...suite.names.flatMap((name) => layout.launchers(name)), ...layout.companions(suite.names)]
    .reverse().filter((file) => ownerOf(file) === "opsbox");
  const removed = files.filter(({ path }) => {
    try {
      unlinkSync(path);
      return true;
    } catch (error) {
      if (!isExpected(error)) throw error;
      warn(`${describeError(error)}; remove it by hand`);
      return false;
    }
  });
  // The other folders are the system's, even when they are empty.
  ignoring(["ENOENT", "ENOTDIR", "ENOTEMPTY", "EACCES", "EPERM"], () => rmdirSync(dirname(layout.powerShellScript)));
  if (files.length === 0) print(`opsbox is not installed under ${layout.prefix}.`);
  else print(`Removed ${counted(removed.length, "file")} under ${layout.prefix}. Configuration and data stay.`);
  return removed.length === files.length;
}
