// Both sides of a conflict over an annexed file are kept, under names that every repository derives alike.
import { createHash } from "node:crypto";
import { unlinkSync } from "node:fs";
import { byteLength, exact } from "../git/bytes.ts";
import { writeBlobs } from "../git/import.ts";
import { type Entry, SYMLINK_MODE } from "../git/objects.ts";
import { listStaged, stageEntries } from "../git/staging.ts";
import { readKeys } from "../index/pointers.ts";
import { keyToFileName } from "../keys/key.ts";
import { formatPointer, linkTarget } from "../keys/pointer.ts";
import type { Repository } from "../repository.ts";
import { statInWorkTree } from "../select/operands.ts";
import { isPlainPath } from "../unlocked/files.ts";

/** One version of a file. `key` is empty for an ordinary file. */
type Side = Entry & { key: string };

/** A file in conflict: its name, the paths that git made of it, and our version and theirs unless deleted. */
interface Conflict {
  name: string;
  paths: string[];
  sides: Side[];
  /** The key of the version that both started from. */
  baseKey?: string;
}

const MARKER = ".variant-";
const LONGEST_NAME = 255;

/** The name for one version of a file: `photo.variant-1a2b.jpg`, or with the whole key for a variant of a variant. */
export function variantPath(path: string, key: string, isTaken: (path: string) => boolean = () => false): string {
  const [, folder, stem, extension] = /^(.*\/|)(.*?)(\.[^.]*|)$/s.exec(path)!;
  const named = (mark: string) => {
    const tail = MARKER + mark + extension;
    const head = [...stem];
    while (head.length > 0 && byteLength(head.join("") + tail) > LONGEST_NAME) head.pop();
    return folder + head.join("") + tail;
  };
  const short = named(createHash("md5").update(exact(key)).digest("hex").slice(0, 4));
  return path.includes(MARKER) || isTaken(short) ? named(keyToFileName(key)) : short;
}

/** Whether git's index has files in conflict. */
export function hasConflicts(repo: Repository): boolean {
  return repo.git.bytes(["ls-files", "--unmerged", "-z"]).length > 0;
}

/** Resolves the conflicts that involve annexed files, but none that was edited after `mergedAt`. Returns the new files. */
export function resolveConflicts(repo: Repository, mergedAt: number): string[] {
  const { git } = repo;
  const staged = new Map(listStaged(git).map((entry) => [entry.path, entry]));
  const statOf = (path: string) => statInWorkTree(repo, path);
  const isUntouched = (path: string) => isPlainPath(repo, path) && !((statOf(path)?.mtimeMs ?? 0) > mergedAt);
  const conflicts = listConflicts(repo).filter((each) => isAnnexed(each) && each.paths.every(isUntouched));
  if (conflicts.length === 0) return [];
  const taken = new Set<string>();
  const asVariant = (side: Side, name: string) => {
    const isTaken = (path: string) => {
      const entry = staged.get(path);
      return taken.has(path) || (entry ? readKeys(git, [entry]).get(entry.oid) !== side.key : Boolean(statOf(path)));
    };
    const path = variantPath(name, side.key, isTaken);
    taken.add(path);
    return { ...side, path };
  };
  const kept = conflicts.flatMap(({ name, sides }) => {
    // One side unlocked the file, and that is all that differs.
    if (sides.length === 2 && sides[0].key === sides[1].key) {
      return { ...sides.find(({ mode }) => mode !== SYMLINK_MODE) ?? sides[0], path: name };
    }
    return sides.map((side) => side.key ? asVariant(side, name) : { ...side, path: name });
  });
  const annexed = kept.filter(({ key }) => key);
  const textOf = ({ mode, path, key }: Side) => mode === SYMLINK_MODE ? linkTarget(path, key) : formatPointer(key);
  writeBlobs(git, annexed.map(textOf)).forEach((oid, at) => annexed[at].oid = oid);
  const replaced = conflicts.flatMap(({ paths }) => paths);
  // What git left in the work tree comes from the two commits, so nothing is lost with it.
  for (const path of replaced) if (statOf(path)?.isDirectory() === false) unlinkSync(exact(repo.absolute(path)));
  const nothing = "0".repeat(staged.get(replaced[0])!.oid.length);
  stageEntries(git, [...replaced.map((path) => ({ path, mode: "0", oid: nothing })), ...kept]);
  return kept.map(({ path }) => path);
}

/** A file that each side renamed differently leaves a conflict with no sides under its old name. */
function isAnnexed({ sides, baseKey }: Conflict): boolean {
  return sides.length === 0 ? Boolean(baseKey) : sides.some(({ key }) => key);
}

function listConflicts(repo: Repository): Conflict[] {
  const entries = repo.git.records(["ls-files", "--unmerged", "-z"]).map((record) => {
    const [, mode, oid, stage, path] = /^(\d+) (\w+) (\d)\t(.*)$/s.exec(record)!;
    return { mode, oid, path, isBase: stage === "1" };
  });
  const keys = readKeys(repo.git, entries);
  const conflicts = new Map<string, Conflict>();
  for (const { isBase, ...entry } of entries) {
    // When a file meets a folder, or a link meets a regular file, git moves one of them to `NAME~BRANCH`.
    const name = entry.path.replace(/~(HEAD|refs_[^~/]+)$/, "");
    if (!conflicts.has(name)) conflicts.set(name, { name, paths: [], sides: [] });
    const { paths, sides } = conflicts.get(name)!;
    if (!paths.includes(entry.path)) paths.push(entry.path);
    if (isBase) conflicts.get(name)!.baseKey = keys.get(entry.oid);
    else sides.push({ ...entry, key: keys.get(entry.oid)! });
  }
  return [...conflicts.values()];
}
