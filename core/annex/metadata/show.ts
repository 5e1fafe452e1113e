import type { Context } from "../commands/subcommand.ts";
import { type Item, subjectOf } from "../select/item.ts";
import { listFields, readMetadata } from "./fields.ts";

/** Reports all fields of an item. */
export function showMetadata({ repo, report }: Context, item: Item): void {
  if (report.isQuiet && !report.isJson) return;
  const fields = listFields(readMetadata(repo, item.key));
  const details = fields.flatMap(([name, values]) => values.map((value) => `${name}=${value}\n`)).join("");
  const json = report.isJson ? { fields: Object.fromEntries(fields.sort(([a], [b]) => a < b ? -1 : 1)) } : undefined;
  report.result(subjectOf(item), { details, json });
}
