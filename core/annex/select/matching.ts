import { lstatSync, statSync } from "node:fs";
import type { Arguments } from "../../cli/arguments.ts";
import { UserError } from "../../cli/errors.ts";
import { type Matcher, not } from "../../match/expression.ts";
import { compileGlob } from "../../match/glob.ts";
import { matcherFromOptions } from "../../match/options.ts";
import { parseDuration } from "../../text/duration.ts";
import { BRANCH_REF, readCommitFiles } from "../branch/snapshot.ts";
import { exact } from "../git/bytes.ts";
import { listStaged } from "../git/staging.ts";
import { loadLogs } from "../index/logs.ts";
import { keysOfBlobs } from "../index/pointers.ts";
import { type KeyLog, keyLogPath, presentSubjects } from "../logs/key_logs.ts";
import { resolveRepository } from "../logs/repositories.ts";
import { findObject, hasObject } from "../objects.ts";
import type { Repository } from "../repository.ts";
import type { Candidate, Item } from "./item.ts";
import { ContentPolicy } from "./preferred.ts";
import { byLocations, contentTerms, keyTerms, type Scope } from "./terms.ts";

/** The matching options of a command line. */
export class Matching {
  /** Undefined when none was given. */
  private readonly matcher?: Matcher<Candidate>;
  private readonly scope: Scope;
  private readonly preparations: ((items: readonly Item[]) => void | Promise<void>)[] = [];

  constructor(private readonly repo: Repository, args: Arguments) {
    const scope = this.scope = { repo, logs: new Set<KeyLog>(), name: "file" };
    const wanted = (name: string, question: "wants" | "wantsToDrop") => {
      const policy = new ContentPolicy(repo, resolveRepository(repo, name), scope.logs);
      // A repository without an expression wants nothing.
      return (candidate: Candidate) => policy[question](candidate, question === "wantsToDrop");
    };
    this.matcher = matcherFromOptions(args.options, {
      ...contentTerms(scope),
      ...keyTerms(scope),
      "in": (text) => this.inRepository(text),
      "expected-present": () => byLocations(scope, (uuids) => uuids.includes(repo.uuid)),
      "want-get": () => wanted("here", "wants"),
      "want-drop": () => wanted("here", "wantsToDrop"),
      "want-get-by": (name) => wanted(name, "wants"),
      "want-drop-by": (name) => wanted(name, "wantsToDrop"),
      "accessedwithin": (text) => accessedWithin(repo, text),
      "locked": () => (candidate) => isLink(repo, candidate) === true,
      "unlocked": () => (candidate) => isLink(repo, candidate) === false,
      "includesamecontent": (glob) => this.sameContent(glob),
      "excludesamecontent": (glob) => not(this.sameContent(glob)),
    });
  }

  get isGiven(): boolean {
    return this.matcher !== undefined;
  }

  /** The items that match. What that takes is read in batches. */
  async filter(items: Item[]): Promise<Item[]> {
    if (!this.matcher) return items;
    await loadLogs(this.repo, items.map(({ key }) => key), ...this.scope.logs);
    for (const prepare of this.preparations) await prepare(items);
    return items.filter(this.matcher);
  }

  private inRepository(text: string): Matcher<Candidate> {
    const { repo } = this;
    const [, name = text, date] = /^(.*)(@\{.*\})$/s.exec(text) ?? [];
    const uuid = resolveRepository(repo, name);
    if (!date && uuid === repo.uuid) return ({ key }) => hasObject(repo, key!);
    if (!date) return byLocations(this.scope, (uuids) => uuids.includes(uuid));
    const commit = repo.git.resolve(BRANCH_REF + date);
    if (!commit) throw new UserError(`the reflog of the git-annex branch has nothing for ${date}`);
    let held = new Set<string>();
    this.preparations.push((items) => {
      const texts = readCommitFiles(repo.git, commit, items.map(({ key }) => keyLogPath(key, "location")));
      held = new Set(items.filter((_, at) => presentSubjects(texts[at]).includes(uuid)).map(({ key }) => key));
    });
    return ({ key }) => held.has(key!);
  }

  private sameContent(glob: string): Matcher<Candidate> {
    const { repo } = this;
    const fits = compileGlob(glob);
    // Two paths are enough to tell whether a key has one beside any given path.
    let twins: Map<string, string[]> | undefined;
    this.preparations.push(async () => {
      if (twins) return;
      const entries = listStaged(repo.git).filter(({ path }) => fits(repo.shown(path)));
      const keys = await keysOfBlobs(repo, entries);
      twins = new Map();
      for (const { oid, path } of entries) {
        twins.set(keys.get(oid)!, [path, ...twins.get(keys.get(oid)!)?.slice(0, 1) ?? []]);
      }
    });
    return ({ key, path }) => twins!.get(key!)?.some((other) => other !== path) ?? false;
  }
}

function accessedWithin(repo: Repository, text: string): Matcher<Candidate> {
  const seconds = parseDuration(text);
  if (seconds === undefined) throw new UserError(`'${text}' is not an interval such as 5m, 2d or 1h5m`);
  const earliest = Date.now() - seconds * 1000;
  return ({ key }) => {
    const path = findObject(repo, key!);
    return path !== undefined && statSync(exact(path)).atimeMs >= earliest;
  };
}

function isLink(repo: Repository, { path, branch }: Candidate): boolean | undefined {
  if (path === undefined || branch !== undefined) return undefined;
  return lstatSync(exact(repo.absolute(path)), { throwIfNoEntry: false })?.isSymbolicLink();
}
