// The one way by which a command removes good content.
import { UserError } from "../../cli/errors.ts";
import { counted } from "../../text/numbers.ts";
import { matchesKey } from "../keys/backends.ts";
import { keyLocations } from "../logs/key_logs.ts";
import { describeRepository, trustOf } from "../logs/repositories.ts";
import { explainFailure } from "../remotes/remotes.ts";
import type { Hold, Store } from "../remotes/store.ts";
import type { Outcome } from "../report.ts";
import type { Item } from "../select/item.ts";
import { requiredCopies } from "../settings.ts";
import { isIntact } from "./send.ts";
import type { Session } from "./session.ts";

/** What a move has settled before it drops its source. */
export interface Moved {
  /** Its copy has been verified. */
  destination: Store;
  /** Whether that one copy is enough, whatever numcopies says. */
  isEnough: boolean;
}

/** Drops content from a store if enough other copies can be verified, and holds those until it is gone. */
export async function drop(session: Session, item: Item, store: Store, moved?: Moved): Promise<Outcome> {
  const isForced = session.context.args.has("force");
  const sharers = await session.sharers(item);
  const required = !isForced && sharers.find((each) => session.policy(store.uuid).requires(each));
  if (required) {
    const subject = required.path === item.path ? "it" : `${required.file}, which has the same content,`;
    return { note: "unsafe", error: `${subject} is required content of ${store.name}; use --force to drop it anyway` };
  }
  const copies = new OtherCopies(session, item, store);
  try {
    if (moved) await copies.take(moved.destination, { isVerified: true, ignoresTrust: moved.isEnough });
    if (moved?.isEnough) copies.need(1, 0);
    else if (!isForced) copies.need(copiesNeeded(session, sharers), highest(session, sharers, "mincopies"));
    if (!moved?.isEnough) await copies.gather();
    if (!copies.areEnough) return { note: "unsafe", error: copies.explain() };
    await store.remove(item.key, () => copies.confirm());
  } finally {
    await copies.release();
  }
  session.record(item.key, store.uuid, false);
  return {};
}

/** Whether a repository does not want content, and the log shows enough other copies for a drop to be worth trying. */
export async function isSurplus(session: Session, item: Item, uuid: string, byDefault: boolean): Promise<boolean> {
  const policy = session.policy(uuid);
  if (!policy.wantsToDrop(item, byDefault)) return false;
  const sharers = await session.sharers(item);
  const others = session.reliableLocations(item.key).filter((each) => each !== uuid);
  return others.length >= copiesNeeded(session, sharers) &&
    sharers.every((each) => policy.wantsToDrop(each, byDefault));
}

/** How many other copies a drop needs, by the strictest of the files that share the content. */
export function copiesNeeded(session: Session, sharers: readonly Item[]): number {
  return Math.max(highest(session, sharers, "numcopies"), highest(session, sharers, "mincopies"));
}

/** Whether a copy can be relied on: by its checksum, or with `--fast` or `annex-verify` off by its size at most. */
export async function isSound(session: Session, item: Item, store: Store): Promise<boolean> {
  const remote = session.remoteOf(store);
  const isVerified = remote ? remote.flag("annex-verify") !== false : session.here.admission.withChecksum;
  if (isVerified && !session.context.args.has("fast")) return await isIntact(session, item, store);
  return hasRightSize(item.key, store);
}

/** False when a store can tell at no cost that its copy has the wrong size. */
export function hasRightSize(key: string, store: Store): boolean {
  return store.sources(key).some(({ size }) => size === undefined || matchesKey(key, size));
}

function highest({ repo }: Session, sharers: readonly Item[], which: "numcopies" | "mincopies"): number {
  return sharers.reduce((most, { path }) => Math.max(most, requiredCopies(repo, which, path)), 0);
}

/** The copies that a drop counts on, and why others do not count. */
class OtherCopies {
  /** By UUID. A trusted repository that cannot be asked counts without a hold. */
  private readonly held = new Map<string, Hold | undefined>();
  private readonly doubts: string[] = [];
  private readonly judged = new Set<string>();
  private needed = 0;
  private locksNeeded = 0;

  constructor(private readonly session: Session, private readonly item: Item, private readonly loser: Store) {
    this.judged.add(loser.uuid);
  }

  get areEnough(): boolean {
    return this.held.size >= this.needed && this.locked >= this.locksNeeded;
  }

  private get locked(): number {
    return [...this.held.values()].filter((hold) => hold?.isLocked ?? true).length;
  }

  need(copies: number, mincopies: number): void {
    this.needed = copies;
    this.locksNeeded = this.loser.hidesBeforeRemoval ? 0 : mincopies;
  }

  async gather(): Promise<void> {
    const { session, item: { key }, judged } = this;
    const { repo, here } = session;
    if (!this.areEnough && here.locate(key)) await this.take(here);
    judged.add(here.uuid);
    for (const remote of this.areEnough ? [] : await session.holders(key)) {
      if (this.areEnough || judged.has(remote.uuid) || trustOf(repo, remote.uuid) === "untrusted") continue;
      try {
        await this.take(await remote.store());
      } catch (error) {
        this.doubts.push(explainFailure(remote.name, error));
      }
    }
    for (const uuid of keyLocations(repo, key).filter((each) => !judged.has(each))) {
      const trust = trustOf(repo, uuid);
      const name = describeRepository(repo, uuid) || uuid;
      if (trust === "trusted") this.held.set(uuid, undefined);
      else if (trust === "untrusted") this.doubts.push(`${name}: it is untrusted`);
      else if (!session.remotes.some((remote) => remote.uuid === uuid)) {
        this.doubts.push(`${name}: no remote leads to it`);
      }
    }
  }

  /** Verifies and holds a store's copy. It throws when the store cannot be asked or read. */
  async take(store: Store, { isVerified = false, ignoresTrust = false } = {}): Promise<void> {
    const { session, item } = this;
    if (this.judged.has(store.uuid)) return;
    const doubt = (text: string) => void this.doubts.push(`${store.name}: ${text}`);
    const trust = trustOf(session.repo, store.uuid);
    const isDistrusted = !ignoresTrust && (trust === "untrusted" || trust === "dead");
    const isThere = isDistrusted || isVerified || await store.has(item.key);
    // Having answered, even a trusted repository is no longer taken at the log's word.
    this.judged.add(store.uuid);
    if (isDistrusted) return doubt(`it is ${trust}`);
    if (!isThere) return doubt("its copy is missing, or being dropped");
    if (!isVerified && !await isSound(session, item, store)) return doubt("its copy is corrupt; run annex fsck on it");
    const hold = await store.hold(item.key);
    if (!hold) return doubt("its copy is being dropped, or cannot be locked");
    this.held.set(store.uuid, hold);
  }

  async confirm(): Promise<void> {
    for (const hold of this.held.values()) {
      if (await hold?.confirm() === false) {
        throw new UserError("another copy is being dropped at the same time; try again");
      }
    }
  }

  async release(): Promise<void> {
    for (const hold of this.held.values()) await hold?.release();
  }

  explain(): string {
    const shortfall = this.held.size < this.needed
      ? `could verify only ${this.held.size} of ${counted(this.needed, "necessary copy", "necessary copies")}`
      : `could lock only ${this.locked} of the ${counted(this.locksNeeded, "copy", "copies")} that mincopies asks for`;
    const reasons = [...this.doubts, ...this.session.strangers].map((line) => `  ${line}`);
    return [shortfall, ...reasons, "Copy it elsewhere first, or use --force to drop it anyway."].join("\n");
  }
}
