import { spawnSync } from "node:child_process";
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { basename, join } from "@std/path";
import { UserError } from "../../cli/errors.ts";
import { ignoring, unlessMissing } from "../../platform/errno.ts";
import { formatIdentity, ownIdentity, parseIdentity, processes } from "../../platform/processes/mod.ts";
import { shell } from "../../platform/shell/mod.ts";
import { ensureDir, remove } from "../../store/files.ts";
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
  private readonly notes: string;
  private readonly copies: { original: string; copy: string; text: string }[] = [];

  /** The folder is made in `parent`. */
  constructor(instance: Instance, private readonly definitions: Definitions, parent = instance.running) {
    this.folder = join(parent, formatIdentity(ownIdentity()));
    this.script = join(this.folder, basename(instance.config));
    this.notes = join(this.folder, "notes");
    const text = readLibrary(instance);
    const library = text === undefined ? undefined : join(this.folder, basename(instance.library));
    this.copies.push({
      original: instance.config,
      copy: this.script,
      text: jobScript(definitions, this.notes, library),
    });
    if (library && text !== undefined) this.copies.push({ original: instance.library, copy: library, text });
    ensureDir(parent);
    mkdirSync(this.folder, 0o700);
    for (const { copy, text } of this.copies) writeFileSync(copy, text);
  }

  /** What keeps the jobs from running, with its place; undefined when the syntax is sound. */
  syntaxProblem(): string | undefined {
    if (this.definitions.problem) return this.definitions.problem;
    for (const { original, copy } of this.copies) {
      // A check runs no `shopt`, so bash would refuse the patterns that it turns on.
      const env = this.copies.some(({ text }) => /\bshopt .*extglob/.test(text)) ? { BASHOPTS: "extglob" } : {};
      const { status, stderr, error } = spawnSync(this.shell, ["-n", copy], {
        stdio: ["ignore", "ignore", "pipe"],
        encoding: "utf8",
        env: { SystemRoot: process.env.SystemRoot, ...env },
        windowsHide: true,
      });
      if (error) throw error;
      // bash reports a faulty [[ … ]] and still exits 0.
      if (status === 0 && !/syntax error|expected/.test(stderr)) continue;
      const message = stderr.split("\n")[0].replaceAll(copy, original).replace(/: (?:line )?(\d+):/, ":$1:");
      return message || `${original}: ${this.shell} could not check its syntax`;
    }
  }

  /** Records the shell of a job, by which others know that it still runs should this process be killed. */
  recordShell(job: string, pid: number): void {
    const identity = processes.identify(pid);
    if (identity) writeFileSync(join(this.folder, "shell"), `${formatIdentity(identity)} ${job}`);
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
  const [identity, job] = (ignoring(["ENOENT", "ENOTDIR", "EACCES"], () => readFileSync(path, "utf8")) ?? "").split(
    " ",
  );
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
