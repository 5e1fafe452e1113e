import type { Arguments } from "../../cli/arguments.ts";
import { UsageError } from "../../cli/errors.ts";
import { print, write } from "../../cli/output.ts";
import { changesFromOptions } from "../../match/field_changes.ts";
import { isFolder } from "../../store/file_facts.ts";
import type { Catalog, Entry } from "../catalog.ts";
import type { CopyMode } from "../cite/citation.ts";
import { fieldNamed } from "../record/named_fields.ts";
import type { MetaRecord } from "../record/record.ts";
import { formatRecord } from "../record/syntax.ts";
import { changeFor } from "./changes.ts";
import { listDocuments, visitDocuments } from "./documents.ts";
import { jsonLine } from "./json.ts";

/** Makes, edits, changes or shows the records of the files that the command line names. */
export async function handleFiles(catalog: Catalog, args: Arguments): Promise<void> {
  const changes = changesFromOptions(args.options);
  const change = changes.length > 0 || args.has("remove-all") ? changeFor(changes, args.has("remove-all")) : undefined;
  const show = viewFor(args);
  const copyMode = args.value("copy") as CopyMode | undefined;
  const folder = args.operands.find(isFolder);
  if (change && folder !== undefined && !args.has("force")) {
    throw new UsageError(`${folder} is a folder; add --force to change the record of every file in it`);
  }
  if (!change && !show && !args.has("non-interactive") && folder === undefined) return edit(catalog, args, copyMode);
  if (args.operands.length === 0) throw new UsageError("name a file or folder");

  const isLookingOnly = args.has("computed") || (show && !change && !args.has("non-interactive"));
  const working = isLookingOnly ? catalog.onTrial() : catalog;
  const copied: MetaRecord[] = [];
  const needsRecords = change || show || copyMode;
  const paths = listDocuments(catalog, args.operands).filter((path) => needsRecords || !catalog.isCurrent(path));
  for await (const [path, entry] of visitDocuments(working, paths, change)) {
    show?.(entry, path);
    if (copyMode) copied.push(entry.record);
  }
  if (copyMode && copied.length > 0) await (await import("./edit.ts")).copy(catalog, copied, copyMode, true);
}

function viewFor(args: Arguments): ((entry: Entry, path: string) => void) | undefined {
  if (args.has("get")) {
    return ({ record }) =>
      args.values("get").flatMap((name) => fieldNamed(record, name).values).forEach((value) => print(value));
  }
  if (args.has("json")) return (entry, path) => print(jsonLine(entry, path));
  let shown = 0;
  return args.has("computed") ? ({ record }) => write((shown++ > 0 ? "\n" : "") + formatRecord(record)) : undefined;
}

async function edit(catalog: Catalog, { operands }: Arguments, copyMode: CopyMode | undefined): Promise<void> {
  const { desktop } = await import("../../platform/desktop/mod.ts");
  const chosen = operands.length > 0 ? operands : desktop.choose("file");
  if (!chosen) throw new UsageError("name a file; no file dialog can be shown here");
  await (await import("./edit.ts")).editRecords(catalog, listDocuments(catalog, chosen), copyMode);
}
