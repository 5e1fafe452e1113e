// Git's index. Paths start at the top of the repository; the empty path is all of it.
import { encodeBytes, terminated } from "./bytes.ts";
import { type Git, WITHOUT_FILTER } from "./git.ts";
import type { Entry } from "./objects.ts";

// Beyond this, git's matching of each file against each path costs more than listing all, and Windows refuses the line.
const MOST_PATHSPECS = 64;

/** Whether `path` is `folder` or lies below it. */
export function isWithin(path: string, folder: string): boolean {
  return folder === "" || path === folder || (path.startsWith(folder) && path[folder.length] === "/");
}

/** The words that narrow a listing to these paths, or to more when they are many. */
export function pathspecs(paths: readonly string[]): string[] {
  const isAll = paths.length > MOST_PATHSPECS || paths.some((path) => path === "" || /[\udc80-\udcff]/u.test(path));
  return isAll ? [] : ["--", ...paths];
}

/** The staged files at or below these paths, and maybe others. Of a file in conflict, one side. */
export function listStaged(git: Git, paths: readonly string[] = []): Entry[] {
  const entries: Entry[] = [];
  for (const record of git.records(["ls-files", "--stage", "-z", ...pathspecs(paths)])) {
    const tab = record.indexOf("\t");
    const path = record.slice(tab + 1);
    if (record[tab - 1] !== "0" && entries.at(-1)?.path === path) entries.pop();
    entries.push({ mode: record.slice(0, 6), oid: record.slice(7, tab - 2), path });
  }
  return entries;
}

/** Entries as `update-index -z --index-info` reads them. */
export function indexInfo(entries: readonly Entry[]): Uint8Array {
  return encodeBytes(terminated(entries.map(({ mode, oid, path }) => `${mode} ${oid}\t${path}`)));
}

/** Stages objects that exist, whatever the work tree holds. */
export function stageEntries(git: Git, entries: readonly Entry[]): void {
  if (entries.length === 0) return;
  git.bytes([...WITHOUT_FILTER, "update-index", "-z", "--index-info"], { input: indexInfo(entries) });
}

/** Stages files and links as they are in the work tree, without the annex filter. */
export function stageFiles(git: Git, paths: readonly string[]): void {
  if (paths.length === 0) return;
  const words = ["update-index", "--add", "--remove", "--replace", "-z", "--stdin"];
  git.bytes([...WITHOUT_FILTER, ...words], { input: terminated(paths) });
}
