import { UserError } from "../../cli/errors.ts";
import { warn } from "../../cli/output.ts";
import type { Matcher, Vocabulary } from "../../match/expression.ts";
import { STANDARD_GROUPS } from "../../match/standard_groups.ts";
import { matcherFromText } from "../../match/text.ts";
import type { KeyLog } from "../logs/key_logs.ts";
import { groupsOf, specialRemoteSettings } from "../logs/repositories.ts";
import { readLog } from "../logs/top_logs.ts";
import { readUnused } from "../logs/unused.ts";
import { hasObject } from "../objects.ts";
import type { Repository } from "../repository.ts";
import type { Candidate } from "./item.ts";
import { byLocations, contentTerms, keyTerms, type Scope } from "./terms.ts";

/** What one repository wants, by its preferred and required content. */
export class ContentPolicy {
  private readonly preferred?: Matcher<Candidate>;
  private readonly required?: Matcher<Candidate>;

  /** `logs` gains those that the answers will read; pass them to `loadLogs` before asking about many files. */
  constructor(repo: Repository, readonly uuid: string, readonly logs: Set<KeyLog> = new Set()) {
    const scope: Scope = { repo, logs, name: "path" };
    [this.preferred, this.required] = (["preferred", "required"] as const).map((kind) => {
      const text = readLog(repo, `${kind}-content.log`).get(uuid)?.trim();
      return text ? compileStored(scope, uuid, text, `the ${kind} content of ${uuid}`, NOTHING_EXPANDED) : undefined;
    });
  }

  /** Whether the repository has any expression. */
  get isSet(): boolean {
    return Boolean(this.preferred ?? this.required);
  }

  /** Whether it wants the content. Without an expression the answer is `byDefault`. */
  wants(candidate: Candidate, byDefault = false): boolean {
    return this.isSet ? Boolean(this.preferred?.(candidate) || this.required?.(candidate)) : byDefault;
  }

  /** Whether it would not want the content back once it had dropped it. Without an expression, `byDefault`. */
  wantsToDrop(candidate: Candidate, byDefault = false): boolean {
    return !this.wants({ ...candidate, without: this.uuid }, !byDefault);
  }

  /** Whether its required content forbids a drop. */
  requires(candidate: Candidate): boolean {
    return this.required?.({ ...candidate, without: this.uuid }) ?? false;
  }
}

/** Refuses a malformed preferred-content expression. */
export function checkPreferredContent(repo: Repository, text: string): void {
  matcherFromText(text, vocabulary({ repo, logs: new Set(), name: "path" }, "", NOTHING_EXPANDED), "the expression");
}

/** `standard` and `groupwanted` stand for other expressions, but not within themselves. */
type Expanded = readonly ("standard" | "groupwanted")[];

const NOTHING_EXPANDED: Expanded = [];

/** An expression that a newer program stored keeps the content where it is, as in git-annex. */
function compileStored(scope: Scope, uuid: string, text: string, source: string, done: Expanded): Matcher<Candidate> {
  try {
    return matcherFromText(text, vocabulary(scope, uuid, done), source);
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    warn(`${error.message}\nIt is read as 'present'.`);
    return present(scope, uuid);
  }
}

function vocabulary(scope: Scope, uuid: string, done: Expanded): Vocabulary<Candidate> {
  const { repo } = scope;
  const expand = (word: Expanded[number], byGroup: ReadonlyMap<string, string>) => {
    const groups = groupsOf(repo, uuid).filter((group) => byGroup.get(group));
    if (groups.length !== 1 || done.includes(word)) return present(scope, uuid);
    return compileStored(scope, uuid, byGroup.get(groups[0])!, `${word} of ${groups[0]}`, [...done, word]);
  };
  const { mimetype: _type, mimeencoding: _encoding, ...shared } = contentTerms(scope);
  return {
    ...shared,
    ...keyTerms(scope),
    present: () => present(scope, uuid),
    standard: () => expand("standard", STANDARD_GROUPS),
    groupwanted: () => expand("groupwanted", readLog(repo, "group-preferred-content.log")),
    inpreferreddir() {
      const folder = specialRemoteSettings(repo, uuid).get("preferreddir") ?? "public";
      return ({ path }) => path?.split("/").slice(0, -1).includes(folder) ?? false;
    },
    unused() {
      const keys = new Set(readUnused(repo).map(({ key }) => key));
      return ({ key, path }) => path === undefined && keys.has(key!);
    },
  };
}

function present(scope: Scope, uuid: string): Matcher<Candidate> {
  if (uuid === scope.repo.uuid) return ({ key }) => hasObject(scope.repo, key!);
  const isListed = byLocations(scope, (uuids) => uuids.includes(uuid));
  return ({ key }) => isListed({ key });
}
