import { UsageError } from "../../../cli/errors.ts";
import type { Store } from "../../remotes/store.ts";
import type { Outcome } from "../../report.ts";
import type { Item } from "../../select/item.ts";
import { copy as copyBetween, mayHave, move as moveBetween } from "../../transfer/move.ts";
import { fetch, send } from "../../transfer/send.ts";
import { Session } from "../../transfer/session.ts";
import { loggedLocations } from "../../logs/key_logs.ts";
import type { Context } from "../subcommand.ts";
import { forEachItem } from "./each_item.ts";

/** `annex get`. */
export function get(context: Context): Promise<void> {
  const { args } = context;
  return Session.run(context, async (session) => {
    const from = args.has("from") ? await session.storeNamed(args.value("from")!, "read") : undefined;
    const isWanted = wantedBy(session, session.here);
    await forEachItem(session, async (item) => isWanted(item) ? await getOne(session, item, from) : undefined);
  });
}

/** `annex copy`. */
export function copy(context: Context): Promise<void> {
  const { repo, args } = context;
  return Session.run(context, async (session) => {
    const { from, to } = await ends(session, "read");
    const isWanted = wantedBy(session, to);
    await forEachItem(session, async (item) => {
      if (!isWanted(item)) return undefined;
      if (to === session.here) return await getOne(session, item, from);
      if (args.has("fast") && loggedLocations(repo, item.key).includes(to.uuid)) return undefined;
      if (!await mayHave(session, item, from!)) return undefined;
      return await copyBetween(session, item, await session.here.has(item.key) ? session.here : from!, to);
    });
  });
}

/** `annex move`. */
export function move(context: Context): Promise<void> {
  const isAuto = context.args.has("auto");
  return Session.run(context, async (session) => {
    const { from, to } = await ends(session, "change");
    for (const { uuid } of [to, ...from ? [from] : session.remotes]) session.policy(uuid);
    const moveFrom = async (item: Item, source: Store) => {
      const isDue = !isAuto || (session.policy(to.uuid).wants(item, true) &&
        (await session.sharers(item)).every((each) => session.policy(source.uuid).wantsToDrop(each, true)));
      return isDue && await mayHave(session, item, source) ? await moveBetween(session, item, source, to) : undefined;
    };
    await forEachItem(session, async (item) => {
      if (from) return await moveFrom(item, from);
      for (const { name } of (await session.holders(item.key)).filter(({ isReadOnly }) => !isReadOnly)) {
        await context.report.attempt(item, async () => moveFrom(item, await session.storeNamed(name, "change")));
      }
    });
  });
}

async function getOne(session: Session, item: Item, from?: Store): Promise<Outcome | undefined> {
  const { here } = session;
  if (await here.has(item.key)) {
    session.record(item.key, here.uuid, true);
    here.fill(item.key);
    return undefined;
  }
  if (from && !await mayHave(session, item, from)) return undefined;
  if (from) await send(session, item, from, here);
  const note = `from ${from?.name ?? await fetch(session, item)}...`;
  const isStandIn = item.path !== undefined && item.branch === undefined && here.files.isStandIn(item.path, item.key);
  return {
    note,
    details: isStandIn ? "this file system has no links; run annex unlock to see the content" : undefined,
  };
}

/** With `--auto`, only what lacks copies or is preferred content. */
function wantedBy(session: Session, store: Store): (item: Item) => boolean {
  if (!session.context.args.has("auto")) return () => true;
  const policy = session.policy(store.uuid);
  return (item) => session.lacksCopies(item) || policy.wants(item);
}

/** The stores of `--from` and `--to`. With `--to here` alone, the source is any remote. */
async function ends(session: Session, sourceUse: "read" | "change"): Promise<{ from?: Store; to: Store }> {
  const { args } = session.context;
  if (!args.has("from") && !args.has("to")) throw new UsageError("give --from or --to, with the name of a remote");
  const to = await session.storeNamed(args.value("to") ?? "here", "change");
  if (to === session.here && !args.has("from")) return { to };
  const from = await session.storeNamed(args.value("from") ?? "here", sourceUse);
  if (from.uuid === to.uuid) throw new UsageError("--from and --to lead to the same repository");
  return { from, to };
}
