// The remotes that git's configuration names, and the stores behind them.
import { existsSync } from "node:fs";
import { homedir } from "node:os";
import { resolve } from "@std/path";
import { describeError, isExpected, UserError } from "../../cli/errors.ts";
import { didYouMean } from "../../cli/suggest.ts";
import { ensureInitialized } from "../init.ts";
import { specialRemoteSettings, TRUST_LEVELS, trustOverrides, WEB_UUID } from "../logs/repositories.ts";
import { connect } from "../p2p/connection.ts";
import { Repository } from "../repository.ts";
import { admissionOf } from "../transfer/receive.ts";
import { parseAddress, type SshAddress } from "./address.ts";
import { DirectoryStore, unsupportedSetting } from "./directory.ts";
import { RepositoryStore } from "./repository_store.ts";
import { askUuid, remoteShell } from "./ssh_command.ts";
import { SshStore } from "./ssh.ts";
import type { Store } from "./store.ts";

/** What the command line says about remotes. */
export interface RemoteOptions {
  isForced?: boolean;
  userAgent?: string;
}

const NEAR_COST = 100;
const FAR_COST = 200;

/** One remote. Nothing is contacted until its store is asked for. */
export class Remote {
  private opening?: Promise<Store>;

  constructor(private readonly repo: Repository, readonly name: string, private readonly options: RemoteOptions) {}

  /** Empty until the remote has been reached once. */
  get uuid(): string {
    return this.isWeb ? WEB_UUID : this.setting("annex-uuid") ?? "";
  }

  get isGit(): boolean {
    return this.setting("url") !== undefined;
  }

  get isWeb(): boolean {
    return this.name === "web" && !this.isGit && [undefined, WEB_UUID].includes(this.setting("annex-uuid"));
  }

  get isReadOnly(): boolean {
    return this.isWeb || this.flag("annex-readonly") === true;
  }

  /** Whether it is on a file system of this machine, so that asking it costs next to nothing. */
  get isNear(): boolean {
    if (!this.isGit) return this.setting("annex-directory") !== undefined;
    return /^(file:|[a-z]:[\\/]|[^:]*(\/|$))/i.test(this.setting("url")!);
  }

  /** Cheaper remotes are tried first. */
  get cost(): number {
    const cost = parseFloat(this.setting("annex-cost") ?? "");
    return Number.isNaN(cost) ? (this.isNear ? NEAR_COST : FAR_COST) : cost;
  }

  /** `remote.NAME.SETTING` as a boolean, or else `annex.SETTING`. */
  flag(name: string): boolean | undefined {
    const { config } = this.repo;
    return config.boolean(`remote.${this.name}.${name}`) ?? config.boolean(name.replace("-", "."));
  }

  /** Its content. A remote that cannot be used fails the same way each time, without another try. */
  store(): Promise<Store> {
    return this.opening ??= this.open();
  }

  /** The store, if it is open. */
  async openedStore(): Promise<Store | undefined> {
    return await this.opening?.catch(() => undefined);
  }

  private setting(name: string): string | undefined {
    return this.repo.config.get(`remote.${this.name}.${name}`);
  }

  private async open(): Promise<Store> {
    const { repo, options } = this;
    if (this.isWeb) {
      const [{ WebStore }, { webSettings }] = await Promise.all([import("./web.ts"), import("../web/download.ts")]);
      return new WebStore(repo, webSettings(repo.config, options.userAgent));
    }
    if (!this.isGit) return this.openSpecial();
    const address = parseAddress(this.url());
    if (address.kind === "other") throw new UserError(`content cannot be reached through ${address.scheme}: URLs`);
    const store = address.kind === "ssh" ? this.openSsh(address) : await this.openPath(address.path);
    if (store.uuid === repo.uuid) throw new UserError("it has the UUID of this repository, so it is no other copy");
    // Another drive may be mounted in the same place.
    if (store.uuid !== this.uuid) this.adopt(store.uuid);
    return store;
  }

  private adopt(uuid: string): void {
    if (!/^[\w-]+$/.test(uuid)) throw new UserError(`its annex.uuid '${uuid}' is malformed`);
    this.repo.config.set(`remote.${this.name}.annex-uuid`, uuid);
    const level = TRUST_LEVELS.find((each) => each === this.setting("annex-trustlevel"));
    if (level) trustOverrides(this.repo).set(uuid, level);
  }

  private url(): string {
    const { config, git } = this.repo;
    const url = this.setting("annexurl") ?? this.setting("url")!;
    const isRewritten = config.names().some((name) => /^url\..*\.insteadof$/s.test(name));
    return isRewritten ? git.text(["ls-remote", "--get-url", "--", url]) : url;
  }

  private async openPath(typed: string): Promise<Store> {
    const path = resolve(this.repo.git.folder, typed.replace(/^~(?=\/|$)/, homedir()));
    const other = Repository.open(!existsSync(path) && existsSync(`${path}.git`) ? `${path}.git` : path);
    if (!other.isInitialized && !other.branch.exists) throw new UserError("it has no annex yet; run annex sync");
    await ensureInitialized(other);
    return new RepositoryStore(other, this.name, this.options.isForced);
  }

  private openSsh(address: SshAddress): Store {
    const command = remoteShell(this.repo.config, this.name, address);
    const uuid = this.uuid || askUuid(command("configlist"));
    return new SshStore(
      this.name,
      uuid,
      () => connect(this.name, command("p2pstdio", this.repo.uuid, "--uuid", uuid), uuid),
    );
  }

  private openSpecial(): Store {
    const obstacle = unsupportedSetting(specialRemoteSettings(this.repo, this.uuid));
    if (obstacle) throw new UserError(`special remotes with ${obstacle} are not supported; use git-annex for this one`);
    const folder = this.setting("annex-directory");
    if (!folder) throw new UserError(`its folder is not known; run annex enableremote ${this.name} directory=PATH`);
    const admission = admissionOf(this.repo.config, this.options.isForced);
    return new DirectoryStore(this.name, this.uuid, resolve(this.repo.git.folder, folder), admission);
  }
}

/** All remotes of a repository and the web, cheapest first. */
export function listRemotes(repo: Repository, options: RemoteOptions = {}): Remote[] {
  return [...new Set([...repo.config.remoteNames(), "web"])].map((name) => new Remote(repo, name, options))
    .filter((remote) => remote.isGit || remote.uuid !== "").sort((a, b) => a.cost - b.cost);
}

/** The remote with this name or UUID. */
export function findRemote(remotes: readonly Remote[], name: string): Remote {
  const remote = remotes.find((each) => each.name === name) ?? remotes.find(({ uuid }) => uuid && uuid === name);
  if (remote) return remote;
  throw new UserError(`there is no remote named '${name}'${didYouMean(name, remotes.map((each) => each.name))}`);
}

/** Asks these remotes for their UUIDs. One that does not answer stays unknown. */
export async function learnUuids(repo: Repository, names: readonly string[]): Promise<void> {
  for (const name of names) {
    await new Remote(repo, name, {}).store().then((store) => store.close(), (error) => explainFailure(name, error));
  }
}

/** An error of the user's or the system's as `NAME: CAUSE`. Any other is thrown again. */
export function explainFailure(name: string, error: unknown): string {
  if (!isExpected(error)) throw error;
  return `${name}: ${describeError(error)}`;
}
