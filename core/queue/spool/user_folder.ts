import { closeSync, constants, fsyncSync, mkdirSync, readdirSync } from "node:fs";
import { unlessRefused, UserError } from "../../cli/errors.ts";
import { writeAll } from "../../platform/descriptors.ts";
import { ignoring } from "../../platform/errno.ts";
import { ownership } from "../../platform/ownership/mod.ts";
import { writeFileAtomic } from "../../store/atomic_write.ts";
import { childPath } from "../../store/files.ts";
import { isQueueName } from "../job.ts";
import type { Spool } from "./spool.ts";
import { folderOwner, openOwned, PUBLIC_FOLDER, readOwned, UnsafeSpool } from "./wary_files.ts";

const FORMAT = 1;

/** `.user.UID` in the spool: what one user tells the others. Only that user writes it, so it needs no shared lock. */
export class UserFolder {
  readonly path: string;

  constructor(readonly spool: Spool, readonly uid: number) {
    this.path = spool.at(`.user.${uid}`);
  }

  /** Whether it exists. One that someone else planted is refused. */
  exists(): boolean {
    const owner = folderOwner(this.path);
    if (owner === undefined || owner === this.uid) return owner !== undefined;
    throw new UnsafeSpool(this.path, "it belongs to someone else; have root run 'job --setup'");
  }

  /** The queues that this user has used. */
  queues(): string[] {
    const names = unlessRefused(() => readdirSync(this.path)) ?? [];
    return names.flatMap((name) => /^queue\.(.*)$/.exec(name)?.[1] ?? []).filter(isQueueName);
  }

  /** Adds to a file in one write, so that two processes' lines never mix. */
  append(name: string, text: string, mode: number, isDurable = false): void {
    const flags = constants.O_WRONLY | constants.O_APPEND | constants.O_CREAT;
    const file = openOwned(childPath(this.path, name), this.uid, flags, mode);
    if (!file) throw new UserError(`${this.path} has been removed`);
    try {
      writeAll(file.fd, text);
      if (isDurable) fsyncSync(file.fd);
    } finally {
      closeSync(file.fd);
    }
  }
}

/** The uid that an entry of the spool claims to be the folder of. */
export function claimedUid(name: string): number | undefined {
  return /^\.user\.(0|[1-9]\d{0,9})$/.test(name) ? Number(name.slice(6)) : undefined;
}

/** The genuine folders of all users. */
export function userFolders(spool: Spool, names: readonly string[] = spool.names()): UserFolder[] {
  return names.filter((name) => name[0] === ".").map(claimedUid).filter((uid) => uid !== undefined).map((uid) =>
    new UserFolder(spool, uid)
  )
    .filter((user) => unlessRefused(() => user.exists()));
}

/** This user's folder, ready for writing. One of a later format is refused untouched. */
export function ownFolder(spool: Spool): UserFolder {
  const user = new UserFolder(spool, ownership.uid);
  if (!user.exists()) {
    ignoring(["EEXIST"], () => mkdirSync(user.path, PUBLIC_FOLDER));
    // Someone else may have been faster.
    user.exists();
  }
  const path = childPath(user.path, "format");
  const format = readOwned(path, user.uid);
  if (!format) writeFileAtomic(path, `${FORMAT}\n`, { durable: false });
  else if (Number(format) > FORMAT) {
    throw new UserError(`${user.path} has format ${format.trim()}, from a later opsbox; upgrade to use it`);
  }
  return user;
}
