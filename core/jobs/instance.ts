import { readlinkSync } from "node:fs";
import { dirname, join, resolve } from "@std/path";
import { findHomeFrom } from "../cli/home.ts";
import { ignoring } from "../platform/errno.ts";

/** The names that mean jobstart itself. */
export const STANDARD_NAMES: readonly string[] = ["jobstart", "jobrun"];

/** One set of jobs, and the paths of its files. */
export interface Instance {
  name: string;
  config: string;
  library: string;
  log: string;
  disabled: string;
  locked: string;
  cache: string;
  /** Folders. */
  reports: string;
  versions: string;
  running: string;
  crontabs: string;
}

/** The instance that a program or link of this name stands for. */
export function instanceName(invokedName: string): string {
  return STANDARD_NAMES.includes(invokedName) || /^opsbox/i.test(invokedName) ? "jobstart" : invokedName;
}

/** Where the files of an instance are, given the path by which it was called. */
export function locateInstance(name: string, invokedPath: string): Instance {
  const isStandard = name === "jobstart";
  const home = findHomeFrom(isStandard ? invokedPath : linkTarget(invokedPath), "jobstart");
  const root = isStandard ? home : dirname(dirname(invokedPath));
  return {
    name,
    config: join(root, "etc", `${name}.cfg`),
    library: join(root, "etc", `${name}.lib`),
    log: join(root, isStandard ? "var/log" : "log", `${name}.log`),
    disabled: join(root, "var", `${name}.disabled`),
    locked: join(root, "var", `${name}.locked`),
    cache: join(home, "var", "cache", "jobstart", `${name}.cache`),
    reports: join(root, "var", "report"),
    versions: join(root, "var", "versions"),
    running: join(root, "var", "run", name),
    crontabs: join(home, "var", "spool", "cron"),
  };
}

function linkTarget(path: string): string {
  return resolve(dirname(path), ignoring(["EINVAL", "ENOENT", "UNKNOWN"], () => readlinkSync(path)) ?? path);
}
