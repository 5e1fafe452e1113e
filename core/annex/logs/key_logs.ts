// The logs that the branch has for each key: where its content is, and from which URLs it can be had.
import { hashDirLower } from "../keys/hash_dirs.ts";
import { keyFromFileName, keyToFileName } from "../keys/key.ts";
import type { Repository } from "../repository.ts";
import { CLOCK } from "./clock.ts";
import { newestLines, PRESENCE_LOG, withValue } from "./line_logs.ts";
import { trustOf, WEB_UUID } from "./repositories.ts";

/** The kinds of log, each with the end of its file's name. */
export const KEY_LOGS = { location: ".log", metadata: ".log.met", urls: ".log.web" } as const;

/** A kind of log. */
export type KeyLog = keyof typeof KEY_LOGS;

const STATUS = { present: "1", absent: "0", dead: "X" };
// What most logs are.
const ONE_PRESENT = new RegExp(`^${CLOCK} 1 (.+)\\n$`);

/** The path of a key's log in the branch. */
export function keyLogPath(key: string, log: KeyLog): string {
  return hashDirLower(key) + keyToFileName(key) + KEY_LOGS[log];
}

/** The text of a key's log. */
export function readKeyLog(repo: Repository, key: string, log: KeyLog): string {
  // This spares the hash that the path needs.
  const settled = repo.branch.settledLogs(KEY_LOGS[log]);
  return settled ? settled.get(keyToFileName(key)) ?? "" : repo.branch.read(keyLogPath(key, log));
}

/** The key whose log of this kind is at `path`, if that is one. */
export function keyOfLogPath(path: string, log: KeyLog): string | undefined {
  const isLog = path.endsWith(KEY_LOGS[log]) && path.includes("/");
  return isLog ? keyFromFileName(path.slice(path.lastIndexOf("/") + 1, -KEY_LOGS[log].length)) : undefined;
}

/** Reads these logs of many keys in one batch. Do so before reading or changing them one by one. */
export function prefetchLogs(repo: Repository, keys: readonly string[], ...logs: KeyLog[]): void {
  repo.branch.prefetch(logs.flatMap((log) => keys.map((key) => keyLogPath(key, log))));
}

/** The repositories that are recorded as having a key, dead ones included, in order. */
export function loggedLocations(repo: Repository, key: string): string[] {
  return presentSubjects(readKeyLog(repo, key, "location"));
}

/** The same without the dead ones. */
export function keyLocations(repo: Repository, key: string): string[] {
  return loggedLocations(repo, key).filter((uuid) => trustOf(repo, uuid) !== "dead");
}

/** Records whether a repository has a key. */
export function setLocation(repo: Repository, key: string, uuid: string, status: keyof typeof STATUS): void {
  repo.branch.change(keyLogPath(key, "location"), (text) => withValue(PRESENCE_LOG, text, uuid, STATUS[status]));
}

/** Gives a key up, in every repository that its log mentions. */
export function markDead(repo: Repository, key: string): void {
  const uuids = newestLines(PRESENCE_LOG, readKeyLog(repo, key, "location")).keys();
  for (const uuid of uuids) setLocation(repo, key, uuid, "dead");
}

/** Whether `dead --key` has given a key up. */
export function isDeadKey(repo: Repository, key: string): boolean {
  const lines = [...newestLines(PRESENCE_LOG, readKeyLog(repo, key, "location")).values()];
  return lines.length > 0 && lines.every(({ value }) => value === STATUS.dead);
}

/** Every key that has a location log, dead ones included. */
export function loggedKeys(repo: Repository): string[] {
  return repo.branch.paths().flatMap((path) => keyOfLogPath(path, "location") ?? []);
}

/** The recorded URLs of a key. One that a special remote claims starts with `:`. */
export function keyUrls(repo: Repository, key: string): string[] {
  return presentSubjects(readKeyLog(repo, key, "urls"));
}

/** Records a URL of a key, and that the web has the key. */
export function addUrl(repo: Repository, key: string, url: string): void {
  repo.branch.change(keyLogPath(key, "urls"), (text) => withValue(PRESENCE_LOG, text, url, STATUS.present));
  setLocation(repo, key, WEB_UUID, "present");
}

/** The subjects that the text of a presence log says are present, in order. */
export function presentSubjects(text: string): string[] {
  const only = ONE_PRESENT.exec(text);
  if (only) return [only[1]];
  const present: string[] = [];
  for (const { subject, value } of newestLines(PRESENCE_LOG, text).values()) {
    if (value === STATUS.present) present.push(subject);
  }
  return present.sort();
}
