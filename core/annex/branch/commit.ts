// git-annex guards the branch with fcntl locks, which JavaScript cannot take. It moves the ref without comparing, and
// lets its journal replace whole files. So each commit is also kept under a second ref, which both programs merge like
// a fetched branch whenever the branch lacks it.
import { UserError } from "../../cli/errors.ts";
import { sleepSync } from "../../platform/sleep.ts";
import type { Git } from "../git/git.ts";
import { type NewFile, writeCommit } from "../git/import.ts";
import { Journal } from "./journal.ts";
import { BRANCH_REF, readCommitFiles, Snapshot } from "./snapshot.ts";

/** Gives the new text of a file from its present one. */
export type Edit = (text: string) => string;

/** An uncommitted change: `edits` turned `base` into `text`. */
export interface Change {
  base: string;
  text: string;
  edits: Edit[];
}

/** What `commitChanges` works from. */
export interface CommitRequest {
  git: Git;
  annexDir: string;
  changes: ReadonlyMap<string, Change>;
  message: string;
  /** Files that were read from this need no second reading while the tip is the same. */
  readFrom?: Snapshot;
}

const KEEPER_REF = "refs/opsbox/git-annex";
const ATTEMPTS = 20;

/** Commits on top of whatever the branch is by now. Says whether the branch moved. */
export function commitChanges(request: CommitRequest): boolean {
  const { git, annexDir, message } = request;
  for (let attempt = 1;; attempt++) {
    const snapshot = new Snapshot(git, annexDir);
    const { tip, localTip } = snapshot;
    const merged = canMerge(git, snapshot) ? snapshot.unmerged : [];
    const files = changedFiles(request, snapshot, merged.length > 0);
    const isNew = files.length > 0 || merged.length > 0 || !tip;
    const commit = isNew ? writeCommit(git, { message, parents: tip ? [tip, ...merged] : [], files }) : tip;
    if (commit === localTip) return false;
    const wasBusy = hasJournal(annexDir);
    const move = localTip ? `update ${BRANCH_REF} ${commit} ${localTip}` : `create ${BRANCH_REF} ${commit}`;
    const input = `${move}\nupdate ${KEEPER_REF} ${commit}\n`;
    const { code, stderr } = git.attempt(["update-ref", "--stdin"], { input });
    if (code === 0) {
      if (wasBusy || hasJournal(annexDir)) keepUnmerged(git, commit);
      return true;
    }
    if (attempt === ATTEMPTS) throw new UserError(`cannot update the git-annex branch: ${stderr.trim()}`);
    sleepSync(attempt * 10 * Math.random());
  }
}

function changedFiles({ changes, readFrom }: CommitRequest, snapshot: Snapshot, isMerging: boolean): NewFile[] {
  const incoming = isMerging ? [...snapshot.incoming().keys()] : [];
  const paths = [...new Set([...changes.keys(), ...snapshot.journal.paths(), ...incoming])].sort();
  if (readFrom && readFrom.tip === snapshot.tip) snapshot.adopt(readFrom);
  snapshot.prefetch(paths);
  return paths.flatMap((path) => {
    const base = snapshot.read(path, isMerging);
    const change = changes.get(path);
    const content = base === change?.base
      ? change.text
      : (change?.edits ?? []).reduce((text, edit) => edit(text), base);
    // An empty file of another branch is kept too.
    const isUnchanged = content === (snapshot.fromTip(path) ?? "") && (content !== "" || change !== undefined);
    return isUnchanged ? [] : [{ path, content }];
  });
}

/** After `git annex forget` on one side, a merge would bring the forgotten history back. That is left to git-annex. */
function canMerge(git: Git, { tip, unmerged }: Snapshot): boolean {
  if (unmerged.length === 0) return false;
  const transitions = [tip!, ...unmerged].map((commit) => readCommitFiles(git, commit, ["transitions.log"])[0]);
  return new Set(transitions.map((text) => text.split("\n").sort().join())).size === 1;
}

function hasJournal(annexDir: string): boolean {
  return !new Journal(`${annexDir}/journal`).isEmpty;
}

/** Leaves a commit that the branch lacks, so that its lines return if a pending journal replaces their files. */
function keepUnmerged(git: Git, commit: string): void {
  const [tree, ...parents] = git.text(["rev-parse", `${commit}^{tree}`, `${commit}^@`]).split("\n");
  const twin = writeCommit(git, { message: "keep", parents, files: [{ mode: "040000", oid: tree, path: "" }] });
  git.bytes(["update-ref", KEEPER_REF, twin]);
}
