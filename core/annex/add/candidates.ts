import { WITHOUT_FILTER } from "../git/git.ts";
import { type Entry, parseDifferences, SYMLINK_MODE } from "../git/objects.ts";
import { listStaged, pathspecs } from "../git/staging.ts";
import { readKeys } from "../index/pointers.ts";
import type { Repository } from "../repository.ts";

/** A file that `add` may have work with. */
export interface Addable {
  path: string;
  /** The key of its last version, if that was annexed. */
  oldKey?: string;
  /** Set when git's index has it as an unlocked file that is meant to stay one. */
  isSettled?: boolean;
}

/** Which files to look for. */
export interface Search {
  paths: readonly string[];
  withNew: boolean;
  withIgnored: boolean;
}

/** The new files, then the modified ones, then those that were unlocked since the last commit. Others may be among them. */
export function findAddable(repo: Repository, { paths, withNew, withIgnored }: Search): Addable[] {
  const { git } = repo;
  // With the filter, git would start a program for each unlocked file, and that would hash it a second time.
  const list = (...words: string[]) =>
    git.records([...WITHOUT_FILTER, "ls-files", "-z", ...words, ...pathspecs(paths)]);
  const fresh = withNew ? list("--others", ...withIgnored ? [] : ["--exclude-standard"]) : [];
  const modified = new Set(list("--modified"));
  const staged = modified.size > 0 ? listStaged(git, paths).filter(({ path }) => modified.has(path)) : [];
  const head = git.resolve("HEAD^{tree}");
  const diff = ["diff-index", "--cached", "--raw", "-z", "--no-renames", "--diff-filter=DT"];
  const changes = head ? parseDifferences(git.records([...diff, head, ...pathspecs(paths)])) : [];
  const retyped = changes.flatMap(({ after }) => after && after.mode !== SYMLINK_MODE ? [after] : []);
  const freshPaths = new Set(changes.length > 0 ? fresh : []);
  const removed = changes.flatMap(({ before, after }) => !after && freshPaths.has(before!.path) ? [before!] : []);

  const versions = new Map<string, Entry>([...removed, ...retyped, ...staged].map((entry) => [entry.path, entry]));
  const keys = readKeys(git, [...versions.values()]);
  const oldKey = (path: string) => keys.get(versions.get(path)?.oid ?? "") || undefined;
  const unlocked = new Set(retyped.map(({ path }) => path).filter(oldKey));
  const settled = new Set(staged.filter(({ mode, path }) => mode !== SYMLINK_MODE && !unlocked.has(path)));
  return [...new Set([...fresh, ...modified, ...unlocked])].map((path) => {
    return { path, oldKey: oldKey(path), isSettled: settled.has(versions.get(path)!) };
  });
}
