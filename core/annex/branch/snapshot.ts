import { readFileSync } from "node:fs";
import { unlessMissing } from "../../platform/errno.ts";
import { records } from "../git/bytes.ts";
import type { Git } from "../git/git.ts";
import { diffTrees, type Entry, listTree, readBlobs } from "../git/objects.ts";
import { Journal } from "./journal.ts";
import { unionMerge } from "./union.ts";

/** The branch that holds the logs. */
export const BRANCH_REF = "refs/heads/git-annex";

// Git reads the whole top tree again for each path, so for more than these it pays to list that tree once.
const MOST_DIRECT_LOOKUPS = 16;

/** The files at these paths in one commit; empty where there is none. */
export function readCommitFiles(git: Git, commit: string, paths: readonly string[]): string[] {
  if (paths.length <= MOST_DIRECT_LOOKUPS) {
    return readBlobs(git, paths.map((path) => `${commit}:${path}`)).map((text) => text ?? "");
  }
  const top = new Map(listTree(git, commit, "top").map(({ path, oid }) => [path, oid]));
  const names = paths.map((path) => {
    const slash = path.indexOf("/");
    const oid = top.get(slash < 0 ? path : path.slice(0, slash));
    return oid && slash >= 0 ? `${oid}:${path.slice(slash + 1)}` : oid;
  });
  const texts = readBlobs(git, names.filter((name) => name !== undefined));
  let next = 0;
  return names.map((name) => (name && texts[next++]) ?? "");
}

/** All that makes up the branch at one moment: its tip, the fetched branches that it lacks, and the journal. */
export class Snapshot {
  readonly journal: Journal;
  /** The commit of the local branch, if there is one. */
  readonly localTip: string | undefined;
  /** The commit to build on: in a fresh clone, that of a remote. */
  readonly tip: string | undefined;
  readonly unmerged: string[];
  private committed = new Map<string, string>();
  private readonly fetched = new Map<string, string>();
  private indexed = new Map<string, ReadonlyMap<string, string>>();
  private differences?: Map<string, Entry[]>;

  constructor(private readonly git: Git, annexDir: string) {
    // git-annex commits before it empties the journal, so in this order no change falls between the two.
    this.journal = new Journal(`${annexDir}/journal`);
    const refs = records(git.textIfAny(["show-ref", "git-annex"]) ?? "", "\n").map((line) => line.split(" "));
    this.localTip = refs.find(([, name]) => name === BRANCH_REF)?.[0];
    const ignored = unlessMissing(() => readFileSync(`${annexDir}/ignoredrefs`, "latin1")) ?? "";
    const others = [...new Set(refs.map(([oid]) => oid))].filter((oid) => !ignored.includes(oid));
    this.tip = this.localTip ?? others[0];
    const candidates = others.filter((oid) => oid !== this.tip);
    const heads = candidates.length > 0 ? git.text(["merge-base", "--independent", this.tip!, ...candidates]) : "";
    this.unmerged = candidates.filter((oid) => heads.includes(oid));
    // When one of them already holds all of ours, the local branch only has to move forward.
    if (this.unmerged.length > 0 && !heads.includes(this.tip!)) this.tip = this.unmerged.shift();
  }

  /** Reads files in one batch, so that `read` needs no process for them. */
  prefetch(paths: readonly string[]): void {
    const { git, tip, unmerged } = this;
    if (!tip) return;
    const missing = paths.filter((path) => this.fromTip(path) === undefined);
    if (missing.length > 0) {
      readCommitFiles(git, tip, missing).forEach((text, at) => this.committed.set(missing[at], text));
    }
    if (unmerged.length === 0) return;
    const unread = paths.filter((path) => !this.fetched.has(path));
    const differing = unread.length > MOST_DIRECT_LOOKUPS ? unread.filter((path) => this.incoming().has(path)) : unread;
    const versions = unmerged.map((commit) => readCommitFiles(git, commit, differing));
    for (const path of unread) this.fetched.set(path, "");
    differing.forEach((path, at) => this.fetched.set(path, versions.map((texts) => texts[at]).reduce(unionMerge)));
  }

  /** Takes, from the index, every log of a key whose name ends in `suffix`, by the rest of its name. */
  prime(suffix: string, logs: ReadonlyMap<string, string>): void {
    this.indexed.set(suffix, logs);
  }

  /** Shares what an earlier snapshot of the same tip has read. */
  adopt(earlier: Snapshot): void {
    this.committed = earlier.committed;
    this.indexed = earlier.indexed;
  }

  /** What `prime` was given for this suffix. */
  primed(suffix: string): ReadonlyMap<string, string> | undefined {
    return this.indexed.get(suffix);
  }

  /** A file with the lines of all its versions; empty when there is none. */
  read(path: string, withFetched = true): string {
    if (this.fromTip(path) === undefined || (this.unmerged.length > 0 && !this.fetched.has(path))) {
      this.prefetch([path]);
    }
    const local = unionMerge(this.fromTip(path) ?? "", this.journal.read(path));
    return withFetched ? unionMerge(local, this.fetched.get(path) ?? "") : local;
  }

  /** A file as the tip has it, if it has been read. */
  fromTip(path: string): string | undefined {
    for (const [suffix, logs] of this.indexed) {
      const slash = path.lastIndexOf("/");
      if (slash >= 0 && path.endsWith(suffix)) return logs.get(path.slice(slash + 1, -suffix.length)) ?? "";
    }
    return this.committed.get(path);
  }

  /** The files that the unmerged branches have in another version than the tip, with those versions. */
  incoming(): Map<string, Entry[]> {
    if (this.differences) return this.differences;
    this.differences = new Map();
    for (const { path, after } of this.unmerged.flatMap((commit) => diffTrees(this.git, this.tip!, commit))) {
      if (after) this.differences.set(path, [...this.differences.get(path) ?? [], after]);
    }
    return this.differences;
  }

  /** The path of every file. */
  paths(): string[] {
    const own = this.tip ? listTree(this.git, this.tip).map(({ path }) => path) : [];
    return [...new Set([...own, ...this.incoming().keys(), ...this.journal.paths()])];
  }
}
