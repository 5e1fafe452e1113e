// What is known of the repositories of an annex: their names, trust and groups.
import { UserError } from "../../cli/errors.ts";
import { didYouMean } from "../../cli/suggest.ts";
import type { Repository } from "../repository.ts";
import { readLog, writeLog } from "./top_logs.ts";

/** The repository that stands for all URLs. */
export const WEB_UUID = "00000000-0000-0000-0000-000000000001";

/** The levels of trust, from least to most. */
export const TRUST_LEVELS = ["dead", "untrusted", "semitrusted", "trusted"] as const;

/** A level of trust. */
export type Trust = typeof TRUST_LEVELS[number];

const BUILT_IN = new Map([[WEB_UUID, "web"], ["00000000-0000-0000-0000-000000000002", "bittorrent"]]);
const TRUST_MARKS: Record<Trust, string> = { dead: "X", untrusted: "0", semitrusted: "?", trusted: "1" };
const overrides = new WeakMap<Repository, Map<string, Trust>>();
// By the parsed trust.log, which is replaced whenever any log at the top may have changed.
const loggedLevels = new WeakMap<object, Map<string, Trust>>();

/** The configured remotes whose UUID is known, as name and UUID. */
export function remoteUuids(repo: Repository): [string, string][] {
  return repo.config.remoteNames().flatMap((name) => {
    const uuid = repo.config.get(`remote.${name}.annex-uuid`);
    return uuid ? [[name, uuid] as [string, string]] : [];
  });
}

/** The UUID of every repository that is known, in order. */
export function knownUuids(repo: Repository): string[] {
  const logged = [...readLog(repo, "uuid.log").keys(), ...readLog(repo, "trust.log").keys()];
  return [...new Set([...BUILT_IN.keys(), ...logged, ...remoteUuids(repo).map(([, uuid]) => uuid)])].sort();
}

/** The UUID for `here`, `.`, a remote's name, a description or a UUID. */
export function resolveRepository(repo: Repository, name: string): string {
  if (name === "here" || name === ".") return repo.uuid;
  const remote = repo.config.get(`remote.${name}.annex-uuid`);
  if (remote) return remote;
  const descriptions = [...BUILT_IN, ...readLog(repo, "uuid.log")];
  const described = descriptions.filter(([uuid, text]) => text === name || describeRepository(repo, uuid) === name);
  const uuids = [...new Set(described.map(([uuid]) => uuid))];
  if (uuids.length > 1) throw new UserError(`'${name}' describes several repositories; use one of ${uuids.join(", ")}`);
  if (uuids.length === 1) return uuids[0];
  if (knownUuids(repo).includes(name) || /^[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}$/.test(name)) return name;
  if (repo.config.remoteNames().includes(name)) {
    throw new UserError(`the UUID of the remote '${name}' is not known yet; run annex sync ${name}`);
  }
  const names = ["here", ...repo.config.remoteNames(), ...descriptions.map(([, text]) => text)];
  throw new UserError(`there is no repository named '${name}'${didYouMean(name, names)}`);
}

/** A repository's description, with the name of its remote in brackets. */
export function describeRepository(repo: Repository, uuid: string): string {
  const description = readLog(repo, "uuid.log").get(uuid);
  const name = remoteUuids(repo).find((remote) => remote[1] === uuid)?.[0] ?? BUILT_IN.get(uuid);
  if (name === undefined || description === undefined) return description ?? name ?? "";
  return description === name || description === "" ? `[${name}]` : `${description} [${name}]`;
}

/** The same, with `[here]` after this repository's. */
export function describeWithHere(repo: Repository, uuid: string): string {
  return [describeRepository(repo, uuid), uuid === repo.uuid ? "[here]" : ""].filter(Boolean).join(" ");
}

/** A repository as lists show it: `UUID -- DESCRIPTION`. */
export function repositoryLine(repo: Repository, uuid: string): string {
  return [uuid, describeWithHere(repo, uuid)].filter(Boolean).join(" -- ");
}

/** A repository as JSON shows it. */
export function repositoryJson(repo: Repository, uuid: string): { description: string; here: boolean; uuid: string } {
  return { description: describeRepository(repo, uuid), here: uuid === repo.uuid, uuid };
}

/** How far a repository is trusted: by the command line, else by its remote's settings, else by the log. */
export function trustOf(repo: Repository, uuid: string): Trust {
  const log = readLog(repo, "trust.log");
  const levels = loggedLevels.get(log) ?? loggedLevels.set(log, new Map()).get(log)!;
  return trustOverrides(repo).get(uuid) ?? levels.get(uuid) ?? levels.set(uuid, loggedTrust(repo, uuid)).get(uuid)!;
}

function loggedTrust(repo: Repository, uuid: string): Trust {
  const mark = readLog(repo, "trust.log").get(uuid);
  // The oldest logs listed trusted repositories without a mark.
  const level = mark === "" ? "trusted" : TRUST_LEVELS.find((each) => TRUST_MARKS[each] === mark?.[0]) ?? "semitrusted";
  // Anyone may change the files of an exported or imported tree.
  const isTree = /(^| )(ex|im)porttree=yes( |$)/.test(readLog(repo, "remote.log").get(uuid) ?? "");
  return isTree && level !== "dead" ? "untrusted" : level;
}

/** Records how far a repository is trusted. */
export function setTrust(repo: Repository, uuid: string, level: Trust): void {
  writeLog(repo, "trust.log", uuid, TRUST_MARKS[level]);
}

/** The levels that hold in this process only, by UUID. */
export function trustOverrides(repo: Repository): Map<string, Trust> {
  if (!overrides.has(repo)) {
    const configured = remoteUuids(repo).flatMap(([name, uuid]) => {
      const level = TRUST_LEVELS.find((each) => each === repo.config.get(`remote.${name}.annex-trustlevel`));
      return level ? [[uuid, level] as const] : [];
    });
    overrides.set(repo, new Map(configured));
  }
  return overrides.get(repo)!;
}

/** The groups that a repository is in, in order. */
export function groupsOf(repo: Repository, uuid: string): string[] {
  return (readLog(repo, "group.log").get(uuid) ?? "").split(" ").filter(Boolean).sort();
}

/** The repositories in a group. */
export function groupMembers(repo: Repository, group: string): string[] {
  return [...readLog(repo, "group.log").keys()].filter((uuid) => groupsOf(repo, uuid).includes(group));
}

/** The settings of a special remote, from remote.log. */
export function specialRemoteSettings(repo: Repository, uuid: string): Map<string, string> {
  const unescape = (text: string) => text.replace(/&(\d{1,6});/g, (_, code) => String.fromCodePoint(Number(code)));
  const words = (readLog(repo, "remote.log").get(uuid) ?? "").split(" ").filter((word) => word.includes("="));
  return new Map(words.map((word) => [word.split("=", 1)[0], unescape(word.slice(word.indexOf("=") + 1))]));
}

/** Lines about repositories, indented as git-annex lists them. */
export function repositoryList(lines: readonly string[]): string {
  return lines.map((line) => `\t${line}\n`).join(" ");
}
