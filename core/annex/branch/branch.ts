import { UserError } from "../../cli/errors.ts";
import { withLock } from "../../store/lock.ts";
import { ensureDir } from "../../store/files.ts";
import type { GitConfig } from "../git/config.ts";
import type { Git } from "../git/git.ts";
import { type Change, commitChanges, type Edit } from "./commit.ts";
import { Journal } from "./journal.ts";
import { Snapshot } from "./snapshot.ts";
import { unionMerge } from "./union.ts";

const LOCK_TIMEOUT_MS = 600_000;

/** The git-annex branch. Changes are seen by this process at once, and by others after `commit`. */
export class Branch {
  /** Grows whenever a file at the top of the branch may read differently, so that parsed logs can be kept. */
  revision = 0;
  private current?: Snapshot;
  private privateJournal?: Journal;
  private changes = new Map<string, Change>();

  constructor(private readonly git: Git, private readonly annexDir: string, private readonly config: GitConfig) {}

  /** The state that is being read. It is taken on first use. */
  get snapshot(): Snapshot {
    return this.current ??= new Snapshot(this.git, this.annexDir);
  }

  /** What git-annex records about private repositories, and never commits. */
  private get secrets(): Journal {
    return this.privateJournal ??= new Journal(`${this.annexDir}/journal-private`);
  }

  /** Whether there is a branch, here or fetched. */
  get exists(): boolean {
    return this.snapshot.tip !== undefined;
  }

  get hasChanges(): boolean {
    return this.changes.size > 0;
  }

  /** Forgets what was read, so that the work of other processes, or a fetch, shows. Uncommitted changes stay. */
  refresh(): void {
    this.current = this.privateJournal = undefined;
    this.revision++;
  }

  /** Reads many files in one batch. A file that was not prefetched costs a process. */
  prefetch(paths: readonly string[]): void {
    this.snapshot.prefetch(paths);
  }

  /** The text of a file; empty when there is none. */
  read(path: string): string {
    return unionMerge(this.changes.get(path)?.text ?? this.snapshot.read(path), this.secrets.read(path));
  }

  /** The indexed logs with this suffix by name, if they are the whole truth: nothing is pending or unmerged. */
  settledLogs(suffix: string): ReadonlyMap<string, string> | undefined {
    const { snapshot } = this;
    const isSettled = !this.hasChanges && snapshot.unmerged.length === 0 && snapshot.journal.isEmpty;
    return isSettled && this.secrets.isEmpty ? snapshot.primed(suffix) : undefined;
  }

  /** The path of every file. */
  paths(): string[] {
    return [...new Set([...this.snapshot.paths(), ...this.changes.keys()])];
  }

  /** Changes a file. `edit` must be pure: it is applied again if another process changes the file before `commit`. */
  change(path: string, edit: Edit): void {
    if (this.config.boolean("annex.private")) {
      throw new UserError("annex.private is set, and opsbox cannot record changes privately; use git-annex here");
    }
    const earlier = this.changes.get(path);
    const base = earlier?.base ?? this.snapshot.read(path);
    const text = edit(earlier?.text ?? base);
    if (text === (earlier?.text ?? base)) return;
    this.changes.set(path, { base, text, edits: [...earlier?.edits ?? [], edit] });
    if (!path.includes("/")) this.revision++;
  }

  /** Records the changes, the journal and the fetched branches in one atomic step. Says whether the branch moved. */
  commit(message: string = this.config.get("annex.commitmessage") ?? "update"): Promise<boolean> {
    ensureDir(`${this.annexDir}/opsbox`);
    // The lock only spares writers from redoing their work. What keeps them safe is the ref's compare-and-swap.
    return withLock(`${this.annexDir}/opsbox/branch.lock`, () => {
      const { git, annexDir, changes, current } = this;
      const hasMoved = commitChanges({ git, annexDir, changes, message, readFrom: current });
      this.changes = new Map();
      this.refresh();
      return hasMoved;
    }, LOCK_TIMEOUT_MS);
  }
}
