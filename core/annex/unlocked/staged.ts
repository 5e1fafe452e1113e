import { filterSettings } from "../filter/install.ts";
import type { Entry } from "../git/objects.ts";
import { readKeys } from "../index/pointers.ts";
import type { Repository } from "../repository.ts";

/** The unlocked files in git's index, without those in conflict or left out of a sparse checkout. */
export function stagedPointers(repo: Repository): (Entry & { key: string })[] {
  if (repo.top === undefined) return [];
  const entries = repo.git.records(["ls-files", "--stage", "-t", "-z"]).flatMap((record) => {
    const [, mode, oid, path] = /^H (100\d+) (\w+) 0\t(.*)$/s.exec(record) ?? [];
    return path === undefined ? [] : [{ mode, oid, path }];
  });
  const keys = readKeys(repo.git, entries);
  return entries.map((entry) => ({ ...entry, key: keys.get(entry.oid)! })).filter(({ key }) => key);
}

/** Lets git note the present size and time of unchanged files, so that later commands need not read them. */
export function refreshIndex(repo: Repository): void {
  // A required filter is fed as a stream. For any other, git maps the whole file.
  const settings = [...Object.entries(filterSettings()), ["filter.annex.required", "true"]];
  const words = settings.flatMap(([name, value]) => ["-c", `${name}=${value}`]);
  repo.git.attempt([...words, "update-index", "-q", "--unmerged", "--ignore-submodules", "--refresh"]);
}
