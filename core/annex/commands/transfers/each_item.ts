import type { Outcome } from "../../report.ts";
import { lookUpFiles, serveBatch } from "../../select/batch.ts";
import type { Item } from "../../select/item.ts";
import { selectItems } from "../../select/items.ts";
import { Matching } from "../../select/matching.ts";
import { isKey } from "../../keys/key.ts";
import type { Session } from "../../transfer/session.ts";

/** What to do with one item. Undefined means that there was nothing to do. */
export type ItemAction = (item: Item) => Promise<Outcome | undefined>;

/** Runs and reports an action for these items, or for what the command line or `--batch` chooses. */
export async function forEachItem(session: Session, action: ItemAction, items?: Item[]): Promise<void> {
  const { context } = session;
  const { repo, args, report } = context;
  const attempt = (item: Item) => report.attempt(item, () => action(item));
  if (!args.has("batch") && !args.has("batch-keys")) {
    return session.forEach(items ?? await selectItems(context), attempt);
  }
  const matching = new Matching(repo, args);
  await serveBatch(context, async (requests) => {
    const found = args.has("batch-keys")
      ? requests.map((key) => isKey(key) ? { key, input: [key] } : undefined)
      : await lookUpFiles(repo, requests);
    const matched = await matching.filter(found.filter((item) => item !== undefined));
    const chosen = new Set<Item | undefined>(matched);
    await session.prepare(matched);
    for (const item of found) {
      const answered = report.results;
      if (chosen.has(item)) await attempt(item!);
      if (report.results === answered) report.text("\n");
    }
    await session.flush();
  });
}
