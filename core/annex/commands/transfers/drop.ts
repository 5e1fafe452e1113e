import { UsageError, UserError } from "../../../cli/errors.ts";
import { remove } from "../../../store/files.ts";
import { keyToFileName } from "../../keys/key.ts";
import { readUnused, type UnusedKind } from "../../logs/unused.ts";
import type { Store } from "../../remotes/store.ts";
import type { Outcome } from "../../report.ts";
import type { Item } from "../../select/item.ts";
import { checkKey } from "../../transfer/content.ts";
import { drop as dropFrom, isSurplus } from "../../transfer/drop.ts";
import { mayHave } from "../../transfer/move.ts";
import { Session } from "../../transfer/session.ts";
import type { Context } from "../subcommand.ts";
import { forEachItem } from "./each_item.ts";

const KINDS: readonly UnusedKind[] = ["", "bad", "tmp"];

/** `annex drop`. */
export function drop(context: Context): Promise<void> {
  const { args } = context;
  return Session.run(context, async (session) => {
    const store = await session.storeNamed(args.value("from") ?? "here", "change");
    session.policy(store.uuid);
    await forEachItem(session, async (item) => {
      if (!await mayHave(session, item, store)) return undefined;
      if (args.has("auto") && !await isSurplus(session, item, store.uuid, true)) return undefined;
      const outcome = await dropIfThere(session, item, store);
      return store === session.here ? outcome : { note: `from ${store.name}...`, ...outcome };
    });
  });
}

/** `annex dropunused NUMBER...`. */
export function dropUnused(context: Context): Promise<void> {
  const { repo, args, report } = context;
  const listed = KINDS.flatMap((kind) => readUnused(repo, kind).map((entry) => ({ ...entry, kind })));
  const chosen = args.operands.flatMap((text) => {
    const [first, last] = parseRange(text);
    const found = listed.filter(({ number }) => number >= first && number <= last);
    if (found.length === 0 && text !== "all") throw new UserError(`${text} is not on the list; run annex unused`);
    return found.map((entry) => ({ ...entry, label: String(entry.number), input: [text] }));
  });
  return Session.run(context, async (session) => {
    const store = await session.storeNamed(args.value("from") ?? "here", "change");
    session.policy(store.uuid);
    await session.forEach(chosen, (item) =>
      report.attempt(item, async () => {
        if (item.kind === "tmp") await session.here.withPartial(item.key, remove);
        if (item.kind === "bad") remove(`${repo.annexDir}/bad/${keyToFileName(checkKey(item.key))}`);
        return item.kind === "" ? await dropIfThere(session, item, store) : {};
      }));
  });
}

async function dropIfThere(session: Session, item: Item, store: Store): Promise<Outcome> {
  if (await store.has(item.key)) return await dropFrom(session, item, store);
  session.record(item.key, store.uuid, false);
  return {};
}

function parseRange(text: string): [number, number] {
  if (text === "all") return [0, Infinity];
  const [, first, last = first] = /^(\d+)(?:-(\d+))?$/.exec(text) ?? [];
  if (first === undefined) throw new UsageError(`'${text}' is not a number, a range such as 1-20, or 'all'`);
  return [Math.min(Number(first), Number(last)), Math.max(Number(first), Number(last))];
}
