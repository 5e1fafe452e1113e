import { createHash } from "node:crypto";
import { existsSync, writeFileSync } from "node:fs";
import { UserError } from "../../cli/errors.ts";
import { remove } from "../../store/files.ts";
import { encodeBytes } from "../git/bytes.ts";
import { loggedLocations } from "../logs/key_logs.ts";
import { TRUST_LEVELS, trustOf } from "../logs/repositories.ts";
import { annexFolder } from "../objects.ts";
import type { Store } from "../remotes/store.ts";
import type { Outcome } from "../report.ts";
import type { Item } from "../select/item.ts";
import { copiesNeeded, drop, hasRightSize, isSound } from "./drop.ts";
import { isIntact, send } from "./send.ts";
import type { Session } from "./session.ts";

const SEMITRUSTED = TRUST_LEVELS.indexOf("semitrusted");

/** Copies content, unless the destination has it. */
export async function copy(session: Session, item: Item, from: Store, to: Store): Promise<Outcome> {
  const isThere = await to.has(item.key);
  if (!isThere || !hasRightSize(item.key, to)) return await deliver(session, item, from, to, isThere);
  session.record(item.key, to.uuid, true);
  return {};
}

/** Copies content, and drops it from the source if that leaves enough copies, or no fewer than before. */
export async function move(session: Session, item: Item, from: Store, to: Store): Promise<Outcome> {
  const { key } = item;
  const isThere = await to.has(key);
  const hadIt = isThere && await isSound(session, item, to);
  if (hadIt) session.record(key, to.uuid, true);
  if (hadIt && !await from.has(key)) {
    session.record(key, from.uuid, false);
    return {};
  }
  // A move that was interrupted must not take its own copy for one that was there before.
  const mark = markPath(session, key, from, to);
  const isMarked = existsSync(mark);
  const isDelicate = copiesNeeded(session, await session.sharers(item)) > 1 || rank(session, to) < SEMITRUSTED;
  if (!hadIt && isDelicate) writeFileSync(mark, "");
  const outcome = hadIt ? {} : await deliver(session, item, from, to, isThere).catch((error) => {
    remove(mark);
    throw error;
  });
  const isNoWorse = (!hadIt || isMarked) && rank(session, to) >= Math.min(SEMITRUSTED, rank(session, from));
  const isEnough = isNoWorse || session.context.args.has("force");
  const dropped = await drop(session, item, from, { destination: to, isEnough });
  if (dropped.error === undefined) remove(mark);
  return { ...outcome, ...dropped };
}

/** Whether content is worth asking a store for. One that is slow to ask is taken at the log's word. */
export async function mayHave(session: Session, { key }: Item, store: Store): Promise<boolean> {
  if (store === session.here) return await store.has(key);
  const isLogged = loggedLocations(session.repo, key).includes(store.uuid);
  return isLogged || (session.remoteOf(store)!.isNear && await store.has(key));
}

/** Sends content to a store that lacks it, or whose copy is bad. */
async function deliver(session: Session, item: Item, from: Store, to: Store, isReplacing: boolean): Promise<Outcome> {
  if (isReplacing && !await isIntact(session, item, from)) {
    throw new UserError(`the copies in ${from.name} and ${to.name} are both corrupt`);
  }
  if (isReplacing) {
    await to.setAside(item.key);
    session.record(item.key, to.uuid, false);
  }
  await send(session, item, from, to);
  const ends = [from !== session.here && `from ${from.name}...`, to !== session.here && `to ${to.name}...`];
  return { note: ends.filter(Boolean).join(" "), details: isReplacing ? "replaced a corrupt copy" : undefined };
}

function rank({ repo }: Session, { uuid }: Store): number {
  return TRUST_LEVELS.indexOf(trustOf(repo, uuid));
}

function markPath({ repo }: Session, key: string, from: Store, to: Store): string {
  const name = createHash("sha256").update(encodeBytes(`${from.uuid} ${to.uuid} ${key}`)).digest("hex");
  return `${annexFolder(repo, "opsbox/moving")}/${name}`;
}
