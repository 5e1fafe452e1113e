import { UsageError, UserError } from "../../cli/errors.ts";
import { changesFromOptions } from "../../match/field_changes.ts";
import { compareBytes, terminated } from "../git/bytes.ts";
import { serveMetadataBatch } from "../metadata/batch.ts";
import { exchangeWithCatalog } from "../metadata/catalog.ts";
import { changeMetadata, checkFieldName, fieldValues, isComputedField, readMetadata } from "../metadata/fields.ts";
import { showMetadata } from "../metadata/show.ts";
import { forEachItem } from "../select/each.ts";
import { KEY_CHOICES } from "../select/items.ts";
import { statInWorkTree } from "../select/operands.ts";
import type { Context } from "./subcommand.ts";

const MODES = ["get", "batch", "from-catalog", "to-catalog"];

/** `annex metadata [PATH...]`. */
export function metadata(context: Context): Promise<void> {
  const { repo, args, report } = context;
  const changes = changesFromOptions(args.options);
  const clears = args.has("remove-all");
  const isChanging = changes.length > 0 || clears;
  const wanted = args.value("get");
  if (MODES.filter((name) => args.has(name)).length + Number(isChanging) > 1) {
    throw new UsageError(`give only one of: --${MODES.join(", --")}, and the options that change fields`);
  }
  if (args.has("from-catalog") || args.has("to-catalog")) return exchangeWithCatalog(context);
  if (args.has("batch")) return serveMetadataBatch(context);
  if (wanted !== undefined) {
    checkFieldName(wanted);
    return forEachItem(context, ["metadata"], ({ key }) => {
      report.text(terminated(fieldValues(readMetadata(repo, key), wanted.toLowerCase()).toSorted(compareBytes), "\n"));
    });
  }
  for (const { field } of changes) {
    checkFieldName(field);
    if (isComputedField(field)) throw new UserError(`${field} is kept up to date by itself, and cannot be changed`);
  }
  if (isChanging) refuseRecursion(context);
  return forEachItem(context, ["metadata"], (item) => {
    if (isChanging) changeMetadata(repo, item.key, changes, clears);
    showMetadata(context, item);
  });
}

function refuseRecursion({ repo, args }: Context): void {
  if (args.has("force") || KEY_CHOICES.some((name) => args.has(name))) return;
  const isFolder = (typed: string) => {
    const path = repo.fromTyped(typed);
    return path !== undefined && statInWorkTree(repo, path)?.isDirectory();
  };
  const folder = args.operands.length === 0 ? "." : args.operands.find(isFolder);
  if (folder !== undefined) throw new UserError(`that would change every file in '${folder}'; --force allows it`);
}
