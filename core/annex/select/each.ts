import type { Context } from "../commands/subcommand.ts";
import { loadLogs } from "../index/logs.ts";
import type { KeyLog } from "../logs/key_logs.ts";
import { serveItems } from "./batch_items.ts";
import type { Item } from "./item.ts";
import { selectItems } from "./items.ts";

/**
 * Calls `act` for each item of the command line, or with `--batch` for each file named on stdin, after reading these
 * logs of their keys. A request that names no matching annexed file, or for which `act` says false, gets an empty line.
 */
export async function forEachItem(
  context: Context,
  logs: KeyLog[],
  act: (item: Item) => void | boolean,
): Promise<void> {
  const { repo, args, report } = context;
  const load = (items: readonly Item[]) => loadLogs(repo, items.map(({ key }) => key), ...logs);
  if (!args.has("batch")) {
    const items = await selectItems(context);
    if (logs.length > 0) await load(items);
    return items.forEach(act);
  }
  await serveItems(context, async (requested, items) => {
    if (logs.length > 0) await load(items);
    for (const item of requested) if (!item || act(item) === false) report.text("\n");
  });
}
