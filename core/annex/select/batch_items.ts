import { UsageError } from "../../cli/errors.ts";
import type { Context } from "../commands/subcommand.ts";
import { isKey } from "../keys/key.ts";
import { lookUpFiles, serveBatch } from "./batch.ts";
import type { Item } from "./item.ts";
import { KEY_CHOICES } from "./items.ts";
import { Matching } from "./matching.ts";

/**
 * Serves `--batch` or `--batch-keys`. `answer` gets an item for each request, or undefined where that names nothing
 * that the matching options choose, and then the items alone.
 */
export function serveItems(
  context: Context,
  answer: (requested: (Item | undefined)[], items: Item[]) => Promise<void>,
): Promise<void> {
  const { repo, args } = context;
  refuseKeyChoices(context);
  const matching = new Matching(repo, args);
  return serveBatch(context, async (requests) => {
    const found: (Item | undefined)[] = args.has("batch-keys")
      ? requests.map((key) => isKey(key) ? { key, input: [key] } : undefined)
      : await lookUpFiles(repo, requests);
    const items = await matching.filter(found.filter((item) => item !== undefined));
    const chosen = new Set<Item | undefined>(items);
    await answer(found.map((item) => chosen.has(item) ? item : undefined), items);
  });
}

/** Refuses the options that choose keys, which `--batch` has no use for. */
export function refuseKeyChoices({ args }: Context): void {
  const given = KEY_CHOICES.find((name) => args.has(name));
  if (given) throw new UsageError(`--batch and --${given} exclude each other`);
}
