import { existsSync, realpathSync, statSync } from "node:fs";
import { basename, dirname, globToRegExp, join } from "@std/path";
import { ignoring } from "../../../platform/errno.ts";
import { expandGlob, hasWildcards } from "../../../store/files.ts";
import { isLoginRecords } from "../../reading/login_records.ts";
import { OUT_OF_REACH } from "./folder_listing.ts";
import { isJournal } from "./journal_entries.ts";
import { rotatedFrom } from "./rotated_names.ts";

/** Whether a LOGFILE is a glob. A file that has brackets in its name stands for itself. */
export function isGlob(target: string): boolean {
  return !isJournal(target) && hasWildcards(target) && !existsSync(target);
}

/** Tells the paths that a glob stands for, whether or not they exist. */
export function globTest(glob: string): (path: string) => boolean {
  const pattern = globToRegExp(glob, { extended: false, globstar: true });
  return (path) => pattern.test(path);
}

/** The logs that a glob stands for: those that exist and those of `known`, without their rotations and links to them. */
export function logsOfGlob(glob: string, known: { has(path: string): boolean; keys(): Iterable<string> }): string[] {
  const logs = new Set([...known.keys()].filter(globTest(glob)));
  const found = expandGlob(glob);
  const fresh = found.filter((path) => !logs.has(path) && !isLoginRecords(path));
  if (fresh.length === 0) return [...logs];
  const present = new Set(found);
  const isRotation = (path: string): boolean =>
    rotatedFrom(basename(path)).map((name) => join(dirname(path), name))
      .some((origin) => present.has(origin) || known.has(origin));
  for (const path of fresh) {
    if (isRotation(path) || !ignoring(OUT_OF_REACH, () => statSync(path).isFile())) continue;
    const real = ignoring(OUT_OF_REACH, () => realpathSync(path)) ?? path;
    const twins = [real, join(dirname(path), basename(real))].filter((twin) => twin !== path);
    const isLinkToLog = twins.some((twin) =>
      (present.has(twin) || known.has(twin)) && ignoring(OUT_OF_REACH, () => realpathSync(twin)) === real
    );
    if (!isLinkToLog) logs.add(path);
  }
  return [...logs];
}
