// The content side of sync: each repository ends up with what it wants, and without what it does not.
import { loggedLocations } from "../logs/key_logs.ts";
import type { Remote } from "../remotes/remotes.ts";
import type { Store } from "../remotes/store.ts";
import type { Outcome } from "../report.ts";
import type { Item } from "../select/item.ts";
import { livingKeys, stagedItems } from "../select/items.ts";
import { drop, isSurplus } from "../transfer/drop.ts";
import { copy } from "../transfer/move.ts";
import { fetch } from "../transfer/send.ts";
import type { Session } from "../transfer/session.ts";

/** Who takes part. */
export interface Partners {
  /** Where this repository may get content. Undefined when it is to stay as it is. */
  sources?: readonly Remote[];
  /** The stores that may gain and lose content. */
  targets: readonly Store[];
}

/** Gets, sends and then drops the content of each file. A repository without an expression wants everything. */
export async function syncContent(session: Session, { sources, targets }: Partners): Promise<void> {
  const { repo, here } = session;
  for (const { uuid } of [here, ...targets]) session.policy(uuid);
  await session.forEach(await chosenItems(session), async (item) => {
    const isAt = ({ uuid }: Store) => loggedLocations(repo, item.key).includes(uuid);
    const isWantedBy = ({ uuid }: Store) => session.policy(uuid).wants(item, true);
    if (await here.has(item.key)) session.record(item.key, here.uuid, true);
    else if (sources && isWantedBy(here) && (await session.holders(item.key)).some((each) => sources.includes(each))) {
      await step(session, "get", item, async () => ({ note: `from ${await fetch(session, item, sources)}...` }));
    }
    for (const target of await here.has(item.key) ? targets : []) {
      if (!isAt(target) && isWantedBy(target)) {
        await step(session, "copy", item, () => copy(session, item, here, target));
      }
    }
    for (const store of [...sources ? [here] : [], ...targets]) {
      if (!isAt(store) || !await isSurplus(session, item, store.uuid, false)) continue;
      const note = store === here ? undefined : `from ${store.name}...`;
      await step(session, "drop", item, async () => ({ note, ...await drop(session, item, store) }));
    }
  });
}

async function chosenItems({ repo, context }: Session): Promise<Item[]> {
  const { args } = context;
  const paths = args.values("content-of");
  const files = repo.top === undefined ? [] : await stagedItems(context, paths.length > 0 ? paths : [repo.top]);
  repo.attributes.expect(files.map(({ path }) => path!));
  if (repo.top !== undefined && !args.has("all")) return files;
  const named = new Set(files.map(({ key }) => key));
  return [...files, ...(await livingKeys(repo)).filter((key) => !named.has(key)).map((key) => ({ key, input: [] }))];
}

function step(session: Session, command: string, item: Item, action: () => Promise<Outcome>): Promise<void> {
  return session.context.report.attempt({ ...item, input: [] }, action, command);
}
