// The terms that matching options and preferred-content expressions share.
import { statSync } from "node:fs";
import { UserError } from "../../cli/errors.ts";
import type { Matcher, Vocabulary } from "../../match/expression.ts";
import { fileTerms } from "../../match/file_terms.ts";
import { exact } from "../git/bytes.ts";
import { isSecureBackend } from "../keys/backends.ts";
import { keyBackend, keySize } from "../keys/key.ts";
import { keyLocations, type KeyLog } from "../logs/key_logs.ts";
import { groupMembers, TRUST_LEVELS, trustOf } from "../logs/repositories.ts";
import { checkFieldName, fieldReader } from "../metadata/fields.ts";
import { findObject } from "../objects.ts";
import type { Repository } from "../repository.ts";
import { requiredCopies } from "../settings.ts";
import type { Candidate } from "./item.ts";

/** What terms are compiled for. Each adds to `logs` those that it will read. */
export interface Scope {
  repo: Repository;
  logs: Set<KeyLog>;
  /** Which name of a file globs see. */
  name: "file" | "path";
}

/** The terms about a file's name, content and metadata. */
export function contentTerms({ repo, logs, name }: Scope): Vocabulary<Candidate> {
  const contentPath = ({ key, path }: Candidate) => {
    const found = key ? findObject(repo, key) : repo.absolute(path!);
    return found && exact(found);
  };
  return fileTerms<Candidate>({
    name: (candidate) => candidate[name],
    size: (each) => each.key ? keySize(each.key) : statSync(contentPath(each)!, { throwIfNoEntry: false })?.size,
    contentPath,
    field(field) {
      checkFieldName(field);
      logs.add("metadata");
      const valuesOf = fieldReader(repo, field);
      return ({ key }) => valuesOf(key!);
    },
  });
}

/** The terms about a key and its copies. */
export function keyTerms(scope: Scope): Vocabulary<Candidate> {
  const { repo } = scope;
  const lacking = (text: string, readsAttributes: boolean) => {
    const least = parseCount(text);
    return byLocations(scope, (uuids, { path }) => {
      const reliable = uuids.filter((uuid) => trustOf(repo, uuid) !== "untrusted");
      return requiredCopies(repo, "numcopies", readsAttributes ? path : undefined) - reliable.length >= least;
    });
  };
  return {
    copies(text) {
      const colon = text.lastIndexOf(":");
      const least = parseCount(text.slice(colon + 1));
      if (colon < 0) return byLocations(scope, (uuids) => uuids.length >= least);
      const counts = repositoryFilter(repo, text.slice(0, colon));
      return byLocations(scope, (uuids) => uuids.filter(counts).length >= least);
    },
    lackingcopies: (text) => lacking(text, true),
    approxlackingcopies: (text) => lacking(text, false),
    inallgroup(group) {
      const members = groupMembers(repo, group);
      return byLocations(scope, (uuids) => members.every((uuid) => uuids.includes(uuid)));
    },
    onlyingroup(group) {
      const members = groupMembers(repo, group);
      return byLocations(scope, (uuids) => uuids.length > 0 && uuids.every((uuid) => members.includes(uuid)));
    },
    inbackend: (backend) => ({ key }) => keyBackend(key!) === backend,
    securehash: () => ({ key }) => isSecureBackend(keyBackend(key!)),
  };
}

/** A matcher that decides by the living repositories that are recorded as having the content. */
export function byLocations(
  { repo, logs }: Scope,
  decide: (uuids: string[], candidate: Candidate) => boolean,
): Matcher<Candidate> {
  logs.add("location");
  return (candidate) => {
    const uuids = keyLocations(repo, candidate.key!);
    return decide(candidate.without ? uuids.filter((uuid) => uuid !== candidate.without) : uuids, candidate);
  };
}

function repositoryFilter(repo: Repository, name: string): Matcher<string> {
  const level = TRUST_LEVELS.findIndex((each) => each === name.replace(/\+$/, ""));
  if (level < 0) {
    const members = groupMembers(repo, name);
    return (uuid) => members.includes(uuid);
  }
  const levels = TRUST_LEVELS.slice(level, name.endsWith("+") ? undefined : level + 1);
  return (uuid) => levels.includes(trustOf(repo, uuid));
}

function parseCount(text: string): number {
  if (!/^-?\d+$/.test(text)) throw new UserError(`'${text}' is not a number of copies`);
  return Number(text);
}
