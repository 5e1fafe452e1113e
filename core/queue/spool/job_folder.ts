import { closeSync, openSync, writeFileSync } from "node:fs";
import { UserError } from "../../cli/errors.ts";
import { writeAll } from "../../platform/descriptors.ts";
import { ignoring } from "../../platform/errno.ts";
import { ownership } from "../../platform/ownership/mod.ts";
import { userName } from "../../platform/user.ts";
import { writeFileAtomic } from "../../store/atomic_write.ts";
import { childPath } from "../../store/files.ts";
import type { State } from "../job.ts";
import type { Spool } from "./spool.ts";
import { factsOf, folderOwner, PRIVATE, PUBLIC, readOwned } from "./wary_files.ts";

/** The files of a job that only its owner may read. */
export type PrivateFile = "cmd" | "env" | "cwd" | "exec" | "compl" | "log" | "options";

/** The files of a job that all may read. Each has one line. */
export type PublicFile =
  | "state"
  | "pid"
  | "user"
  | "version"
  | "queue"
  | "tag"
  | `time.${"enqueue" | "run" | "end"}`
  /** The ids that it waits for. */
  | "after"
  /** Its id in Slurm. */
  | "slurm"
  /** The identity of its shell. */
  | "process"
  /** `run` or `removed`. Only one party can create it, so a job runs once at most, and never once it is removed. */
  | "taken"
  /** A request to end it: `stab` or `timeout`. */
  | "stop"
  /** The exit code of its commands, while it waits for its completion criterion. */
  | "pending"
  /** Its exit code. Its own shell writes this, so that no result dies with a runner. */
  | "exit"
  /** In milliseconds. */
  | "duration";

/** The most bytes of commands in one job. */
export const LARGEST_SCRIPT = 16 << 20;

/** The folder of one job. Whoever owns it owns the job, whatever its files say. */
export class JobFolder {
  constructor(readonly path: string, readonly id: number, readonly uid: number) {}

  get isOwn(): boolean {
    return this.uid === ownership.uid;
  }

  at(name: PrivateFile | PublicFile): string {
    return childPath(this.path, name);
  }

  has(name: PublicFile): boolean {
    return factsOf(this.at(name)) !== undefined;
  }

  /** The line in a file. Undefined while there is none. */
  line(name: PublicFile): string | undefined {
    return readOwned(this.at(name), this.uid)?.trim() || undefined;
  }

  /** The whole number in a file. */
  number(name: PublicFile): number | undefined {
    const text = this.line(name) ?? "";
    return /^\d{1,15}$/.test(text) ? Number(text) : undefined;
  }

  /** The text of a private file. */
  text(name: PrivateFile): string {
    return readOwned(this.at(name), this.uid, 4 * LARGEST_SCRIPT) ?? "";
  }

  /** Creates a public file, unless it exists. Tells whether it did. */
  create(name: PublicFile, line: string | number): boolean {
    const write = (): void => writeNew(this.at(name), `${line}\n`, "wx", PUBLIC);
    return ignoring(["EEXIST"], () => write() ?? true) ?? false;
  }

  /** Creates or replaces a public file. */
  set(name: PublicFile, line: string | number): void {
    writeFileAtomic(this.at(name), `${line}\n`, { durable: false });
  }

  /** Writes a final state over the last, which is never longer. Replacing the file would make ext4 wait for the disk. */
  conclude(state: State): void {
    writeFileSync(this.at("state"), `${state}\n`, { flag: "r+" });
  }

  /** Writes a private file. */
  keep(name: PrivateFile, text: string): void {
    writeNew(this.at(name), text, "w", PRIVATE);
  }

  /** Stops anyone but the job's owner from doing something to it. */
  demandOwn(deed: string): this {
    if (this.isOwn) return this;
    throw new UserError(`job ${this.id} belongs to ${userName(this.uid)}; only its owner can ${deed}`);
  }
}

/** The folder of a job, if there is one. A planted link is refused. */
export function findJobFolder(spool: Spool, id: number): JobFolder | undefined {
  const uid = folderOwner(spool.at(id));
  return uid === undefined ? undefined : new JobFolder(spool.at(id), id, uid);
}

/** The executable's `writeFileSync` also truncates, which is one more journalled change for each of a job's files. */
function writeNew(path: string, text: string, flag: "w" | "wx", mode: number): void {
  const fd = openSync(path, flag, mode);
  try {
    writeAll(fd, text);
  } finally {
    closeSync(fd);
  }
}
