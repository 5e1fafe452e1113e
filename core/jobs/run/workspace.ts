import { mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { basename, join } from "@std/path";
import { UserError } from "../../cli/errors.ts";
import { ignoring, unlessMissing } from "../../platform/errno.ts";
import { formatIdentity, ownIdentity, parseIdentity, processes } from "../../platform/processes/mod.ts";
import { shell } from "../../platform/shell/mod.ts";
import { childPath, ensureDir, remove } from "../../store/files.ts";
import { readLibrary } from "../config/configuration.ts";
import type { Definitions } from "../config/definitions.ts";
import type { Instance } from "../instance.ts";
import { jobScript } from "./script.ts";

/**
 * A private folder, named after this process, with copies of the configuration and the library. Jobs run from the
 * copies, because a shell reads its script bit by bit and would see an edit.
 */
export class Workspace {
  readonly folder: string;
  readonly script: string;
  readonly shell: string = requireShell();
  /** The text of the library, if there is one. */
  readonly library?: string;
  readonly copies: { original: string; copy: string; text: string }[];
  private readonly notes: string;

  /** The folder is made in `parent`. */
  constructor(instance: Instance, readonly definitions: Definitions, parent = instance.running) {
    this.folder = childPath(parent, formatIdentity(ownIdentity()));
    this.script = childPath(this.folder, basename(instance.config));
    this.notes = childPath(this.folder, "notes");
    this.library = readLibrary(instance);
    const libraryCopy = childPath(this.folder, basename(instance.library));
    const text = jobScript(definitions, this.notes, this.library ? libraryCopy : undefined);
    this.copies = [{ original: instance.config, copy: this.script, text }];
    if (this.library) this.copies.push({ original: instance.library, copy: libraryCopy, text: this.library });
    ensureDir(parent);
    mkdirSync(this.folder, 0o700);
    for (const { copy, text } of this.copies) writeFileSync(copy, text);
  }

  /** Records the shell of a job, by which others know that it still runs should this process be killed. */
  recordShell(job: string, pid: number): void {
    const identity = processes.identify(pid);
    if (identity) writeFileSync(childPath(this.folder, "shell"), `${formatIdentity(identity)} ${job}`);
  }

  /** What the last job noted about its exit code. The next job starts afresh. */
  takeNotes(): string {
    const notes = unlessMissing(() => readFileSync(this.notes, "utf8")) ?? "";
    remove(this.notes);
    return notes;
  }

  remove(): void {
    remove(this.folder);
  }
}

/** Whether the runner with this identity is alive, or the shell of the job that it left behind. */
export function isStillRunning(instance: Instance, runner: string, job: string): boolean {
  return isAlive(runner) || survivingJob(instance, runner) === job;
}

/** The jobs that still run although their runner was killed. What other dead runners left is cleared away. */
export function orphanedJobs(instance: Instance): string[] {
  const dead = readdirSync(instance.running).filter((name) => parseIdentity(name) && !isAlive(name));
  return dead.flatMap((runner) => {
    const job = survivingJob(instance, runner);
    if (!job) ignoring(["EACCES", "EPERM", "ENOTEMPTY", "EBUSY"], () => remove(join(instance.running, runner)));
    return job ?? [];
  });
}

function survivingJob(instance: Instance, runner: string): string | undefined {
  const path = join(instance.running, runner, "shell");
  const recorded = ignoring(["ENOENT", "ENOTDIR", "EACCES"], () => readFileSync(path, "utf8")) ?? "";
  const [identity, job] = recorded.split(" ");
  return isAlive(identity) ? job : undefined;
}

function isAlive(text: string): boolean {
  const identity = parseIdentity(text);
  return identity !== undefined && processes.isRunning(identity);
}

function requireShell(): string {
  const path = shell.posixShell();
  if (!path) throw new UserError("jobs are shell scripts, and no POSIX shell was found; Git for Windows has one");
  return path;
}
