import { availableParallelism } from "node:os";
import { UserError } from "../../cli/errors.ts";
import type { Context } from "../commands/subcommand.ts";
import { batches } from "../git/bytes.ts";
import { listStaged } from "../git/staging.ts";
import { loadLogs } from "../index/logs.ts";
import { keysOfBlobs } from "../index/pointers.ts";
import { keyLocations, type KeyLog, loggedLocations, prefetchLogs, setLocation } from "../logs/key_logs.ts";
import { trustOf, WEB_UUID } from "../logs/repositories.ts";
import { explainFailure, findRemote, listRemotes, type Remote } from "../remotes/remotes.ts";
import { RepositoryStore } from "../remotes/repository_store.ts";
import type { Store } from "../remotes/store.ts";
import type { Repository } from "../repository.ts";
import type { Item } from "../select/item.ts";
import { ContentPolicy } from "../select/preferred.ts";
import { requiredCopies } from "../settings.ts";

const ITEMS_PER_COMMIT = 10_000;

/** What one command that moves content works with: this repository's store, the remotes, and the jobs. */
export class Session {
  readonly repo: Repository;
  readonly here: RepositoryStore;
  readonly remotes: Remote[];
  readonly jobs: number;
  /** Why remotes whose UUID is not known could not be asked for it. */
  readonly strangers: string[] = [];
  private readonly logs = new Set<KeyLog>(["location"]);
  private readonly policies = new Map<string, ContentPolicy>();
  private identifying?: Promise<void>;
  private paths?: Promise<Map<string, string[]>>;

  /** Runs `action`, and records what it did even if it fails. */
  static async run(context: Context, action: (session: Session) => Promise<void>): Promise<void> {
    const session = new Session(context);
    try {
      // The path of a removable drive may lead to another repository each time.
      for (const remote of session.usable().filter(({ isNear, isGit }) => isNear && isGit)) {
        await remote.store().catch((error) => explainFailure(remote.name, error));
      }
      await action(session);
    } finally {
      await session.close();
    }
  }

  private constructor(readonly context: Context) {
    const { repo, args } = context;
    const isForced = args.has("force");
    this.repo = repo;
    this.jobs = jobCount(context);
    this.here = new RepositoryStore(repo, "here", isForced);
    this.remotes = listRemotes(repo, { isForced, userAgent: args.value("user-agent") });
  }

  /** The store that the user named, to be read or also to be changed. */
  async storeNamed(name: string, use: "read" | "change"): Promise<Store> {
    if (name === "here" || name === ".") return this.here;
    const remote = findRemote(this.remotes, name);
    if (use === "change" && remote.isReadOnly) throw new UserError(`${remote.name} is read-only`);
    return await remote.store().catch((error) => Promise.reject(new UserError(explainFailure(remote.name, error))));
  }

  /** The remote behind a store. */
  remoteOf(store: Store): Remote | undefined {
    return store === this.here ? undefined : this.remotes.find(({ name }) => name === store.name);
  }

  /** The remotes that are recorded as having a key, cheapest first. */
  async holders(key: string): Promise<Remote[]> {
    const uuids = keyLocations(this.repo, key).filter((uuid) => uuid !== this.repo.uuid);
    const isStranger = (uuid: string) => !this.remotes.some((remote) => remote.uuid === uuid);
    if (uuids.some(isStranger)) await (this.identifying ??= this.identify());
    return this.usable().filter(({ uuid }) => uuids.includes(uuid));
  }

  /** Records whether a repository has a key. */
  record(key: string, uuid: string, isPresent: boolean): void {
    if (uuid === WEB_UUID || loggedLocations(this.repo, key).includes(uuid) === isPresent) return;
    this.here.workspace.note({ key, uuid, isPresent });
    setLocation(this.repo, key, uuid, isPresent ? "present" : "absent");
  }

  /** The repositories that are recorded as having a key, and may be counted on. */
  reliableLocations(key: string): string[] {
    return keyLocations(this.repo, key).filter((uuid) => trustOf(this.repo, uuid) !== "untrusted");
  }

  /** Whether fewer copies are recorded than numcopies asks for. */
  lacksCopies({ key, path }: Item): boolean {
    return this.reliableLocations(key).length < requiredCopies(this.repo, "numcopies", path);
  }

  /** What a repository wants. Ask for it before `forEach`, which then reads what its answers take. */
  policy(uuid: string): ContentPolicy {
    if (!this.policies.has(uuid)) this.policies.set(uuid, new ContentPolicy(this.repo, uuid, this.logs));
    return this.policies.get(uuid)!;
  }

  /** An item and every other file with its content, all of which lose by a drop. */
  async sharers(item: Item): Promise<Item[]> {
    const others = (await (this.paths ??= this.pathsByKey())).get(item.key)?.filter((path) => path !== item.path) ?? [];
    const files = others.map((path) => ({ ...item, path, file: this.repo.shown(path), branch: undefined }));
    return item.path === undefined && files.length > 0 ? files : [item, ...files];
  }

  /** Reads the logs that work on these items will need, in one batch. */
  async prepare(items: readonly Item[]): Promise<void> {
    const { repo } = this;
    const keys = items.map(({ key }) => key);
    await loadLogs(repo, keys, ...this.logs);
    prefetchLogs(repo, keys.filter((key) => loggedLocations(repo, key).includes(WEB_UUID)), "urls");
  }

  /** Runs `action` for each item, `-J` at a time, but never for two with the same key at once. */
  async forEach<T extends Item>(items: readonly T[], action: (item: T) => Promise<void>): Promise<void> {
    for (const batch of batches(items, ITEMS_PER_COMMIT)) {
      await this.prepare(batch);
      const running = new Map<string, Promise<void>>();
      await inParallel(batch, this.jobs, async (item) => {
        const turn = running.get(item.key)?.then(() => action(item)) ?? action(item);
        running.set(item.key, turn);
        await turn;
        this.context.report.flush();
      });
      await this.flush();
    }
  }

  /** Commits the locations, here and in the remotes on this machine. */
  async flush(): Promise<void> {
    if (await this.here.flush()) this.context.report.wasRecorded = true;
    // A remote that fails to commit keeps its notes, and says so when it is closed.
    for (const remote of this.remotes) {
      await (await remote.openedStore())?.flush?.().catch((error) => explainFailure(remote.name, error));
    }
  }

  private usable(): Remote[] {
    return this.remotes.filter((remote) => !remote.flag("annex-ignore"));
  }

  private async identify(): Promise<void> {
    for (const remote of this.usable().filter(({ uuid }) => uuid === "")) {
      await remote.store().catch((error) => this.strangers.push(explainFailure(remote.name, error)));
    }
  }

  private async pathsByKey(): Promise<Map<string, string[]>> {
    const { repo } = this;
    const entries = repo.top === undefined ? [] : listStaged(repo.git);
    const keys = await keysOfBlobs(repo, entries);
    const paths = new Map<string, string[]>();
    for (const { oid, path } of entries) {
      const key = keys.get(oid);
      if (key && !paths.get(key)?.push(path)) paths.set(key, [path]);
    }
    repo.attributes.expect([...paths.values()].flat());
    return paths;
  }

  private async close(): Promise<void> {
    const { report } = this.context;
    try {
      if (await this.here.flush()) report.wasRecorded = true;
    } finally {
      for (const remote of this.remotes) {
        await (await remote.openedStore())?.close().catch((error) => report.fail(explainFailure(remote.name, error)));
      }
      await this.here.close();
    }
  }
}

/** Runs `action` for each item, `jobs` at a time. After a failure no more are started. */
export async function inParallel<T>(
  items: readonly T[],
  jobs: number,
  action: (item: T) => Promise<void>,
): Promise<void> {
  let next = 0;
  const failures: unknown[] = [];
  const work = async () => {
    while (next < items.length && failures.length === 0) {
      await action(items[next++]).catch((error) => failures.push(error));
    }
  };
  await Promise.all(Array.from({ length: Math.min(jobs, items.length) }, work));
  if (failures.length > 0) throw failures[0];
}

function jobCount({ repo, args }: Context): number {
  const text = args.value("jobs") ?? repo.config.get("annex.jobs") ?? "1";
  if (text === "cpus") return availableParallelism();
  if (/^[1-9]\d{0,3}$/.test(text)) return Number(text);
  throw new UserError(`the number of jobs must be 'cpus' or a whole number from 1 to 9999, not '${text}'`);
}
