// The content that a repository holds, under .git/annex/objects.
import { chmodSync, mkdirSync, readdirSync, renameSync, rmdirSync, statSync, unlinkSync } from "node:fs";
import { dirname } from "@std/path";
import { ignoring, unlessMissing } from "../platform/errno.ts";
import { ensureDir } from "../store/files.ts";
import { exact } from "./git/bytes.ts";
import { hashDirLower, hashDirMixed } from "./keys/hash_dirs.ts";
import { keyFromFileName, keyToFileName } from "./keys/key.ts";
import type { Repository } from "./repository.ts";

const WRITE_BITS = 0o222;
const CANNOT_CHMOD = ["EPERM", "ENOTSUP", "ENOSYS"];

/** Where a key's content is put. */
export function objectPath(repo: Repository, key: string): string {
  return pathIn(repo, usesLowerCase(repo) ? hashDirLower(key) : hashDirMixed(key), key);
}

/** Where a key's content is, if the repository has it. */
export function findObject(repo: Repository, key: string): string | undefined {
  const layouts = usesLowerCase(repo) ? [hashDirLower, hashDirMixed] : [hashDirMixed];
  return layouts.map((hashDir) => pathIn(repo, hashDir(key), key)).find((path) =>
    ignoring(["ENOTDIR", "ENAMETOOLONG"], () => statSync(exact(path), { throwIfNoEntry: false }))
  );
}

/** Whether the repository has a key's content. */
export function hasObject(repo: Repository, key: string): boolean {
  return findObject(repo, key) !== undefined;
}

/** Makes a finished file on the same file system the content of a key, read-only. The location log is not touched. */
export function installObject(repo: Repository, key: string, source: string): string {
  const path = objectPath(repo, key);
  // In a shared repository the other users must be able to drop it.
  moveIntoPlace(source, path, isShared(repo));
  return path;
}

/** Moves a file to a path of the form `HASH/HASH/KEY/KEY`, and protects it. */
export function moveIntoPlace(source: string, path: string, keepsFolderWritable = false): void {
  const folder = dirname(path);
  if (mkdirSync(exact(folder), { recursive: true }) === undefined) setWritable(folder, true);
  setWritable(source, false);
  renameSync(exact(source), exact(path));
  if (!keepsFolderWritable) setWritable(folder, false);
}

/** Removes a key's content, or moves it to `destination`. The location log is not touched. */
export function removeObject(repo: Repository, key: string, destination?: string): void {
  const path = findObject(repo, key);
  if (path) moveOutOfPlace(path, destination);
}

/** Removes the file at such a path, or moves it to `destination`, and removes the folders that this leaves empty. */
export function moveOutOfPlace(path: string, destination?: string): void {
  setWritable(dirname(path), true);
  if (destination) renameSync(exact(path), exact(destination));
  else unlessMissing(() => unlinkSync(exact(path)));
  for (let [folder, level] = [dirname(path), 0]; level < 3; folder = dirname(folder), level++) {
    ignoring(["ENOENT", "ENOTEMPTY", "EEXIST", "EBUSY", "EACCES", "EPERM"], () => rmdirSync(exact(folder)));
  }
}

/** The keys whose content the repository has. */
export function presentKeys(repo: Repository): string[] {
  const names = (folder: string) => unlessMissing(() => readdirSync(folder)) ?? [];
  const below = (folder: string) => names(folder).map((name) => `${folder}/${name}`);
  return below(`${repo.annexDir}/objects`).flatMap(below).flatMap((folder) =>
    names(folder).filter((name) => statSync(`${folder}/${name}/${name}`, { throwIfNoEntry: false }))
      .flatMap((name) => keyFromFileName(name) ?? [])
  );
}

/** A folder below `.git/annex`, such as `tmp`, `othertmp` or `bad`, which is created if need be. */
export function annexFolder(repo: Repository, name: string): string {
  const folder = `${repo.annexDir}/${name}`;
  ensureDir(folder);
  return folder;
}

/** Gives the owner the right to write, or takes it from everyone, where the file system can. */
export function setWritable(path: string, isWritable: boolean): void {
  const mode = statSync(exact(path)).mode & 0o7777;
  const wanted = isWritable ? mode | 0o200 : mode & ~WRITE_BITS;
  if (wanted !== mode) ignoring(CANNOT_CHMOD, () => chmodSync(exact(path), wanted));
}

function isShared(repo: Repository): boolean {
  return !/^(umask|false|0)$/.test(repo.config.get("core.sharedrepository") ?? "umask");
}

function usesLowerCase(repo: Repository): boolean {
  return repo.top === undefined || repo.config.boolean("annex.crippledfilesystem") === true;
}

function pathIn(repo: Repository, hashDir: string, key: string): string {
  const name = keyToFileName(key);
  return `${repo.annexDir}/objects/${hashDir}${name}/${name}`;
}
