// The git side of sync. A branch is also pushed as synced/BRANCH, which a repository with a work tree can accept while
// BRANCH is checked out, and merges the next time that it syncs.
import { statSync } from "node:fs";
import { resolve } from "@std/path";
import { UserError } from "../../cli/errors.ts";
import { BRANCH_REF } from "../branch/snapshot.ts";
import { terminated } from "../git/bytes.ts";
import type { Environment } from "../git/git.ts";
import type { Outcome } from "../report.ts";
import type { Repository } from "../repository.ts";
import { hasConflicts, resolveConflicts } from "./conflicts.ts";

/** How merges are made. */
export interface MergeOptions {
  resolvesConflicts: boolean;
  allowsUnrelated: boolean;
}

const HEADS = "refs/heads/";
const UNRESOLVED = "the merge has conflicts; resolve them and run git commit, or run git merge --abort";

/** Commits, merges, fetches and pushes for one repository. */
export class Branches {
  private identity?: Environment;

  /** `branch` is the short name of the branch to sync beside git-annex, if there is one. */
  constructor(
    private readonly repo: Repository,
    private readonly branch: string | undefined,
    private readonly options: MergeOptions,
  ) {}

  /** Commits the changes to tracked files, after finishing a merge that was interrupted. */
  commit(message: string): Outcome {
    const outcome = this.mergeStarted() === undefined ? {} : this.finishMerge();
    if (hasConflicts(this.repo)) throw new UserError(UNRESOLVED);
    this.run(["add", "--update"]);
    if (this.repo.git.attempt(["diff", "--cached", "--quiet"]).code !== 0) this.run(["commit", "-q", "-m", message]);
    return outcome;
  }

  /** Merges what others have pushed here. Undefined when there is nothing. */
  mergePushed(): Outcome | undefined {
    return this.branch === undefined ? undefined : this.merge(`${HEADS}synced/${this.branch}`);
  }

  /** Fetches from a remote, and merges its branch. */
  pull(remote: string): Outcome {
    if (this.branch === undefined) return this.fetchAnnex(remote);
    this.run(["fetch", "-q", "--", checkedName(remote)]);
    const merges = ["", "synced/"].map((prefix) => this.merge(`refs/remotes/${remote}/${prefix}${this.branch}`));
    return { details: merges.flatMap((outcome) => outcome?.details ?? []).join("\n") || undefined };
  }

  /** Fetches only the git-annex branch. */
  fetchAnnex(remote: string): Outcome {
    this.run(["fetch", "-q", "--", checkedName(remote), `+${HEADS}*git-annex:refs/remotes/${remote}/*git-annex`]);
    return {};
  }

  push(remote: string): Outcome {
    const { git } = this.repo;
    const own = this.branch !== undefined && git.resolve(HEADS + this.branch) ? [this.branch] : [];
    const synced = own.map((name) => `${HEADS}${name}:${HEADS}synced/${name}`);
    // Whatever a forced push displaces is still with the repository that pushed it, and is merged as a union later.
    this.run(["push", "-q", "--", checkedName(remote), `+${BRANCH_REF}:${HEADS}synced/git-annex`, ...synced]);
    // Git refuses this for a branch that is checked out there, or that has moved on. The synced/ one then serves.
    git.attempt([
      "push",
      "-q",
      "--",
      remote,
      ...[...own, "git-annex"].map((name) => `${HEADS}${name}:${HEADS}${name}`),
    ]);
    return {};
  }

  /** Moves the local synced/ branch up, where others pull from, unless it has commits that are not merged. */
  publish(): void {
    const [own, synced] = [HEADS + this.branch, `${HEADS}synced/${this.branch}`];
    if (this.branch !== undefined) {
      this.repo.git.attempt(["fetch", "-q", "--no-write-fetch-head", ".", `${own}:${synced}`]);
    }
  }

  private merge(ref: string): Outcome | undefined {
    const { git } = this.repo;
    if (this.repo.top === undefined || !git.resolve(ref)) return undefined;
    if (git.attempt(["merge-base", "--is-ancestor", ref, "HEAD"]).code === 0) return undefined;
    if (this.mergeStarted() !== undefined) throw new UserError(UNRESOLVED);
    const unrelated = this.options.allowsUnrelated ? ["--allow-unrelated-histories"] : [];
    try {
      this.run(["merge", "-q", "--no-edit", ...unrelated, ref]);
      return {};
    } catch (error) {
      if (this.mergeStarted() === undefined || !hasConflicts(this.repo)) throw error;
      return this.finishMerge();
    }
  }

  private finishMerge(): Outcome {
    const { repo } = this;
    const kept = this.options.resolvesConflicts ? resolveConflicts(repo, this.mergeStarted()!) : [];
    const isResolved = !hasConflicts(repo);
    // After an interruption, the files that were staged and not yet written are not known by name.
    const missing = kept.length === 0 && isResolved ? repo.git.records(["ls-files", "-z", "--deleted"]) : kept;
    repo.git.bytes(["checkout-index", "--force", "--index", "-z", "--stdin"], { input: terminated(missing) });
    if (!isResolved) throw new UserError(UNRESOLVED);
    this.run(["commit", "-q", ...kept.length > 0 ? ["-m", "git-annex automatic merge conflict fix"] : ["--no-edit"]]);
    const lines = ["kept both sides of each conflict:", ...kept.map((path) => `  ${repo.shown(path)}`)];
    return { details: kept.length > 0 ? lines.join("\n") : undefined };
  }

  /** When git stopped in a merge, if it is in one. */
  private mergeStarted(): number | undefined {
    const { git } = this.repo;
    const path = resolve(git.folder, git.text(["rev-parse", "--git-path", "MERGE_HEAD"]));
    return statSync(path, { throwIfNoEntry: false })?.mtimeMs;
  }

  private run(words: string[]): void {
    const { git } = this.repo;
    // Servers often have no identity configured.
    this.identity ??= git.textIfAny(["var", "GIT_COMMITTER_IDENT"]) ? {} : Object.fromEntries(
      ["AUTHOR_NAME", "AUTHOR_EMAIL", "COMMITTER_NAME", "COMMITTER_EMAIL"].map((name) => [`GIT_${name}`, "annex"]),
    );
    // Otherwise the user's hooks would inherit that paths are never patterns.
    const { code, stdout, stderr } = git.attempt(["--no-literal-pathspecs", ...words], { env: this.identity });
    if (code !== 0) throw new UserError(`git ${words[0]} failed: ${`${stderr}${stdout}`.trim()}`);
  }
}

/** A name that git could take for an option is refused. */
function checkedName(remote: string): string {
  if (remote.startsWith("-")) throw new UserError(`'${remote}' cannot be the name of a remote`);
  return remote;
}
