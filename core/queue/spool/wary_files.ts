// Any user can put anything into the spool, so each file is checked after it is opened, by its descriptor.
import { Buffer } from "node:buffer";
import { closeSync, constants, fstatSync, lstatSync, openSync, readSync, type Stats } from "node:fs";
import { UserError } from "../../cli/errors.ts";
import { hasCode } from "../../platform/errno.ts";
import { ownership } from "../../platform/ownership/mod.ts";
import { EXIT } from "../exit_codes.ts";

/** The mode of a file that only its owner may read. */
export const PRIVATE = 0o600;

/** The mode of a file that all may read. */
export const PUBLIC = 0o644;

/** The mode of a user's folders. */
export const PUBLIC_FOLDER = 0o755;

/** The mode of a file that all may write. */
export const COMMON = 0o666;

/** Something in the spool is not what it should be. */
export class UnsafeSpool extends UserError {
  constructor(path: string, cause: string) {
    super(`refusing ${path}: ${cause}`, EXIT.unsafeSpool);
  }
}

/** What `lstat` says, or undefined for a missing path. */
export function factsOf(path: string): Stats | undefined {
  return lstatSync(path, { throwIfNoEntry: false });
}

/** The owner of a folder that nobody else can write to. Undefined if it is missing. */
export function folderOwner(path: string): number | undefined {
  const facts = factsOf(path);
  if (facts && !facts.isDirectory()) throw new UnsafeSpool(path, "it is a link or file, where a folder belongs");
  if (facts && ownership.isEnforced && facts.mode & 0o022) throw new UnsafeSpool(path, "others can write to it");
  return facts?.uid;
}

/** Opens a plain file of the user `uid`. Undefined if it is missing. The caller closes it. */
export function openOwned(path: string, uid: number, flags: number = constants.O_RDONLY, mode?: number): Opened {
  return openChecked(path, flags, mode, (facts) => facts.uid === uid ? undefined : "it belongs to someone else");
}

/** Opens a plain file that all users write, and that therefore cannot stand in for anything of value. */
export function openCommon(path: string, flags: number): Opened {
  return openChecked(path, flags, undefined, ({ nlink, mode }) => {
    if (nlink > 1) return "it is a hard link";
    return ownership.isEnforced && (mode & COMMON) !== COMMON ? "it is not open to all users" : undefined;
  });
}

/** The text of a plain file of the user `uid`. Undefined if it is missing. */
export function readOwned(path: string, uid: number, limitBytes = 4096): string | undefined {
  // Files are often missing, and a failed open costs far more than this.
  const file = factsOf(path) && openOwned(path, uid);
  if (!file) return undefined;
  try {
    if (file.size > limitBytes) throw new UnsafeSpool(path, `it is larger than ${limitBytes} bytes`);
    // A job's state may have grown by a few letters since.
    const bytes = Buffer.allocUnsafe(file.size + 16);
    return bytes.toString("utf8", 0, readSync(file.fd, bytes, 0, bytes.length, 0));
  } finally {
    closeSync(file.fd);
  }
}

type Opened = { fd: number; size: number } | undefined;

function openChecked(
  path: string,
  flags: number,
  mode: number | undefined,
  objection: (facts: Stats) => string | undefined,
): Opened {
  let fd: number;
  try {
    fd = openSync(path, flags | ownership.waryOpenFlags, mode);
  } catch (error) {
    if (hasCode(error, "ENOENT")) return undefined;
    throw hasCode(error, "ELOOP", "ENXIO", "EISDIR") ? new UnsafeSpool(path, "it is no plain file") : error;
  }
  const facts = fstatSync(fd);
  const cause = facts.isFile() ? objection(facts) : "it is no plain file";
  if (cause === undefined) return { fd, size: facts.size };
  closeSync(fd);
  throw new UnsafeSpool(path, cause);
}
