import { chmodSync, closeSync, mkdirSync, openSync, readdirSync, realpathSync, type Stats } from "node:fs";
import { basename, dirname, join } from "@std/path";
import { causeOf, UserError } from "../../cli/errors.ts";
import { ignoring, unlessMissing } from "../../platform/errno.ts";
import { ownership } from "../../platform/ownership/mod.ts";
import { userName } from "../../platform/user.ts";
import { childPath, ensureDir } from "../../store/files.ts";
import { EXIT } from "../exit_codes.ts";
import type { Settings } from "../settings.ts";
import { COMMON, factsOf, UnsafeSpool } from "./wary_files.ts";

/** All may add to the spool, and the sticky bit keeps them from what is not theirs. */
export const SPOOL_MODE = 0o1777;

/** The files that all users write. Nothing that matters depends on what they say. */
export const COMMON_FILES = [".seq", "job.log"] as const;

const STICKY = 0o1000;

/** The folder of all jobs, checked to be one in which no other ordinary user can replace this user's entries. */
export class Spool {
  /** Without links, which could be turned elsewhere after the check. */
  readonly path: string;
  /** The umask that this process was given. The spool's own files get their modes regardless of it. */
  readonly umask = process.umask(0o022);

  constructor(readonly settings: Settings) {
    this.path = locate(settings);
    checkFolders(this.path, this.settings);
  }

  /** The path of an entry. */
  at(name: string | number): string {
    return childPath(this.path, name);
  }

  /** The names of all entries. A spool that does not exist yet has none. */
  names(): string[] {
    return unlessMissing(() => readdirSync(this.path)) ?? [];
  }

  /** Creates whatever is missing of the spool. */
  create(): void {
    try {
      if (!factsOf(this.path)) {
        ensureDir(dirname(this.path));
        unmasked(() => ignoring(["EEXIST"], () => createSticky(this.path)));
        checkFolders(this.path, this.settings);
      }
      for (const name of COMMON_FILES) if (!factsOf(this.at(name))) createCommon(this.at(name));
    } catch (error) {
      if (error instanceof UserError) throw error;
      const remedy = `set SPOOLBASEDIR in ${join(this.settings.home, "etc", "job.cfg")}`;
      throw new UserError(`cannot create the spool ${this.path}: ${causeOf(error)}; ${remedy}`, EXIT.unsafeSpool);
    }
  }
}

/** Refuses a path unless it and every folder above it is in trusted hands: an owner can rename what is inside. */
export function checkFolders(innermost: string, settings: Settings): void {
  for (let path = innermost; ownership.isEnforced; path = dirname(path)) {
    const facts = ignoring(["ENOTDIR"], () => factsOf(path));
    const cause = facts && objection(facts, path === innermost && basename(path) === "job", settings);
    if (cause) throw new UnsafeSpool(path, cause);
    if (path === dirname(path)) return;
  }
}

function objection(facts: Stats, isSpool: boolean, { spoolOwner }: Settings): string | undefined {
  if (!facts.isDirectory()) return "it is a link or file, where a folder belongs";
  const isOwnGroup = facts.gid === 0 || (facts.gid === ownership.gid && facts.uid === ownership.uid);
  if (facts.mode & (isOwnGroup && !isSpool ? 0o002 : 0o022) && !(facts.mode & STICKY)) {
    return "others can replace what is in it; give it the sticky bit with 'chmod +t'";
  }
  if (facts.uid === 0 || facts.uid === ownership.uid) return undefined;
  const owner = userName(facts.uid);
  if (owner === spoolOwner) return undefined;
  const remedy = isSpool ? "have root run 'job --setup'" : "give it to root";
  return `its owner ${owner} could replace your jobs; ${remedy}, or trust that user with SPOOLOWNER=${owner} in job.cfg`;
}

/** The path of the spool, with the links above it resolved. */
export function locate({ spool }: Settings): string {
  const resolved = (path: string): string =>
    unlessMissing(() => realpathSync(path)) ??
      (path === dirname(path) ? path : join(resolved(dirname(path)), basename(path)));
  return join(resolved(dirname(spool)), "job");
}

/** Others may use a new entry at once, so it must be born with its mode. */
function unmasked(create: () => void): void {
  const umask = process.umask(0);
  try {
    create();
  } finally {
    process.umask(umask);
  }
}

function createSticky(path: string): void {
  mkdirSync(path, SPOOL_MODE);
  // macOS ignores the sticky bit in mkdir.
  chmodSync(path, SPOOL_MODE);
}

function createCommon(path: string): void {
  unmasked(() => ignoring(["EEXIST"], () => closeSync(openSync(path, "wx", COMMON))));
}
