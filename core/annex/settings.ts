import { parseBoolean } from "./git/config.ts";
import { readLog } from "./logs/top_logs.ts";
import type { Repository } from "./repository.ts";

/** How many copies to keep, or the least that must survive a race. */
export type CopiesSetting = "numcopies" | "mincopies";

const forced = new WeakMap<Repository, Partial<Record<CopiesSetting, number>>>();

/** A setting that `annex config` can store: git's configuration overrides the branch's. */
export function setting(repo: Repository, name: string): string | undefined {
  return repo.config.get(name) ?? (readLog(repo, "config.log").get(name) || undefined);
}

/** The same as a boolean. */
export function booleanSetting(repo: Repository, name: string): boolean | undefined {
  return parseBoolean(setting(repo, name));
}

/** Makes `--numcopies` or `--mincopies` override all else, in this process. */
export function forceCopies(repo: Repository, which: CopiesSetting, count: number): void {
  forced.set(repo, { ...forced.get(repo), [which]: count });
}

/** The number that the branch records, if any. */
export function recordedCopies(repo: Repository, which: CopiesSetting): number | undefined {
  return parseCount(readLog(repo, `${which}.log`).get(""));
}

/** The copies that a file needs: by the command line, its attributes, the branch, git's configuration, else 1. */
export function requiredCopies(repo: Repository, which: CopiesSetting, path?: string): number {
  const count = forced.get(repo)?.[which] ??
    (path === undefined ? undefined : parseCount(repo.attributes.get(path, `annex.${which}`))) ??
    recordedCopies(repo, which) ?? parseCount(repo.config.get(`annex.${which}`));
  // With 0 the last copy could be dropped.
  return Math.max(1, count ?? 1);
}

function parseCount(text: string | undefined): number | undefined {
  return text !== undefined && /^\s*\d+\s*$/.test(text) ? Number(text) : undefined;
}
