import { appendFileSync, readFileSync } from "node:fs";
import { unlessMissing } from "../../platform/errno.ts";
import { findProgram } from "../../platform/programs.ts";
import { ensureDir } from "../../store/files.ts";
import { callbackLine } from "../hooks.ts";
import type { Repository } from "../repository.ts";

/** The settings that make git run this program's filter. */
export function filterSettings(): Record<string, string> {
  // In these two, git reads `%` as the start of a placeholder.
  const withFile = (words: string) => callbackLine(`${words} -- \0`).replaceAll("%", "%%").replaceAll("\0", "%f");
  return {
    "filter.annex.smudge": withFile("smudge"),
    "filter.annex.clean": withFile("smudge --clean"),
    "filter.annex.process": callbackLine("filter-process"),
  };
}

/** Sets the filter up, unless git-annex's is configured and installed. Says whether git now runs this program's. */
export function installFilter(repo: Repository): boolean {
  if (repo.top === undefined) return false;
  const attributes = `${repo.gitDir}/info/attributes`;
  if (!unlessMissing(() => readFileSync(attributes, "latin1"))?.includes("filter=annex")) {
    ensureDir(`${repo.gitDir}/info`);
    appendFileSync(attributes, "\n* filter=annex\n");
  }
  const configured = /^(\S+) smudge /.exec(repo.config.get("filter.annex.clean") ?? "")?.[1];
  if (configured && findProgram(configured)) return false;
  for (const [name, line] of Object.entries(filterSettings())) repo.config.set(name, line);
  return true;
}
