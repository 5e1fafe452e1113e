import type { Outcome } from "../../report.ts";
import { serveItems } from "../../select/batch_items.ts";
import type { Item } from "../../select/item.ts";
import { selectItems } from "../../select/items.ts";
import type { Session } from "../../transfer/session.ts";

/** What to do with one item. Undefined means that there was nothing to do. */
export type ItemAction = (item: Item) => Promise<Outcome | undefined>;

/** Runs and reports an action for what the command line or `--batch` chooses. */
export async function forEachItem(session: Session, action: ItemAction): Promise<void> {
  const { context } = session;
  const { args, report } = context;
  const attempt = (item: Item) => report.attempt(item, () => action(item));
  if (!args.has("batch") && !args.has("batch-keys")) {
    return session.forEach(await selectItems(context), attempt);
  }
  await serveItems(context, async (requested, chosen) => {
    await session.prepare(chosen);
    for (const item of requested) {
      const answered = report.results;
      if (item) await attempt(item);
      if (report.results === answered) report.text("\n");
    }
    await session.flush();
  });
}
