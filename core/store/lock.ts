// A lock is a folder with one entry, named after its holder. It is taken by renaming a prepared folder onto it, which
// fails while it has an entry. A dead holder is removed by that entry's name, so of two processes that both found it
// dead, the slower cannot remove the faster.
import { closeSync, mkdirSync, openSync, readdirSync, renameSync, rmdirSync } from "node:fs";
import { hostname } from "node:os";
import { join } from "@std/path";
import { UserError } from "../cli/errors.ts";
import { hasCode, ignoring, unlessMissing } from "../platform/errno.ts";
import {
  formatIdentity,
  ownIdentity,
  parseIdentity,
  processes,
  type ProcessIdentity,
} from "../platform/processes/mod.ts";
import { sleep } from "../platform/sleep.ts";
import { temporarySibling } from "./atomic_write.ts";
import { remove } from "./files.ts";

/** A lock that this process holds. */
export interface Lock {
  release(): void;
}

/** Who holds a lock. */
export interface Holder extends ProcessIdentity {
  host: string;
}

const RACE_RETRIES = 5;
const SHARED = "@shared-";

let sharesTaken = 0;

/** The live holder of a lock, if it has one. */
export function lockHolder(path: string): Holder | undefined {
  return entriesOf(path).map(liveHolder).find(Boolean);
}

/** Takes a lock unless a live process holds it. The folder around `path` must exist. */
export function tryLock(path: string): Lock | undefined {
  const entry = `${formatIdentity(ownIdentity())}@${thisHost()}`;
  const prepared = temporarySibling(path);
  try {
    mkdirSync(prepared);
    closeSync(openSync(join(prepared, entry), "wx"));
    for (let attempt = 0; !renamed(prepared, path); attempt++) {
      const entries = entriesOf(path);
      if (attempt === RACE_RETRIES || entries.some(liveHolder)) {
        remove(prepared);
        return undefined;
      }
      for (const dead of entries) vacate(path, dead);
      removeIfEmpty(path);
    }
  } catch (error) {
    remove(prepared);
    throw Object.assign(error as Error, { path });
  }
  return { release: () => vacate(path, entry) };
}

/** Takes a share of a lock, unless `tryLock` gave it to a live process. While any share lives, `tryLock` fails. */
export function tryShareLock(path: string): Lock | undefined {
  const entry = `${formatIdentity(ownIdentity())}@${thisHost()}${SHARED}${sharesTaken++}`;
  // The last holder may remove the folder before our entry is in it.
  for (let attempt = 0; !createdEntry(join(path, entry)); attempt++) {
    if (attempt === RACE_RETRIES) return undefined;
    ignoring(["EEXIST"], () => mkdirSync(path));
  }
  const lock = { release: () => vacate(path, entry) };
  // With our entry in the folder no rename onto it succeeds, so a sole holder is either listed or too late.
  for (const other of entriesOf(path)) if (other !== entry && !liveHolder(other)) remove(join(path, other));
  if (!isLockedAlone(path)) return lock;
  lock.release();
  return undefined;
}

/** Whether `tryLock` gave a lock to a process that still lives. */
export function isLockedAlone(path: string): boolean {
  return entriesOf(path).some((entry) => !entry.includes(SHARED) && liveHolder(entry));
}

/** Waits for a lock. */
export async function acquireLock(path: string, timeoutMs = 60_000): Promise<Lock> {
  const deadline = performance.now() + timeoutMs;
  for (let pause = 1;; pause = Math.min(pause * 2, 50)) {
    const lock = tryLock(path);
    if (lock) return lock;
    if (performance.now() >= deadline) {
      const holder = lockHolder(path);
      const who = holder ? `process ${holder.pid} on ${holder.host}` : "another process";
      throw new UserError(`${path} is locked by ${who}; try again, or remove the lock if that process is gone`);
    }
    await sleep(pause * (0.5 + Math.random()));
  }
}

/** Runs `action` while holding a lock. */
export async function withLock<T>(path: string, action: () => T | Promise<T>, timeoutMs?: number): Promise<T> {
  const lock = await acquireLock(path, timeoutMs);
  try {
    return await action();
  } finally {
    lock.release();
  }
}

function renamed(prepared: string, path: string): boolean {
  try {
    renameSync(prepared, path);
    return true;
  } catch (error) {
    // Windows says EPERM whenever the target exists.
    if (hasCode(error, "ENOTEMPTY", "EEXIST", "EPERM")) return false;
    throw error;
  }
}

function createdEntry(path: string): boolean {
  const fd = ignoring(["ENOENT"], () => openSync(path, "wx"));
  if (fd !== undefined) closeSync(fd);
  return fd !== undefined;
}

function liveHolder(entry: string): Holder | undefined {
  const [word, host] = entry.split("@");
  const identity = parseIdentity(word);
  if (!identity) return undefined;
  // A process on another machine that shares the folder cannot be checked. A renamed host keeps its boot id.
  const isElsewhere = !processes.isThisBoot(identity.boot) && host !== thisHost();
  return isElsewhere || processes.isRunning(identity) ? { ...identity, host } : undefined;
}

function vacate(path: string, entry: string): void {
  remove(join(path, entry));
  removeIfEmpty(path);
}

function removeIfEmpty(path: string): void {
  ignoring(["ENOENT", "ENOTEMPTY", "EEXIST", "EBUSY"], () => rmdirSync(path));
}

function entriesOf(path: string): string[] {
  return unlessMissing(() => readdirSync(path)) ?? [];
}

function thisHost(): string {
  return hostname().replace(/[^\w.-]/g, "_");
}
