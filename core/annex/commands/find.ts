import { UsageError } from "../../cli/errors.ts";
import { hasObject } from "../objects.ts";
import { compileFormat, keyVariables } from "../query/format.ts";
import { lookUpFiles, serveBatch } from "../select/batch.ts";
import { forEachItem } from "../select/each.ts";
import { MATCHING_OPTIONS } from "../select/options.ts";
import type { Context } from "./subcommand.ts";

/** `annex find [PATH...]`. */
export function find(context: Context): Promise<void> {
  const { repo, args, report } = context;
  if (args.has("format") && args.has("print0")) throw new UsageError("--format and --print0 exclude each other");
  if (repo.top === undefined && !args.has("branch")) throw new UsageError("in a bare repository, find needs --branch");
  const format = args.has("format") ? compileFormat(args.value("format")!) : undefined;
  const end = args.has("print0") ? "\0" : "\n";
  const onlyPresent = !MATCHING_OPTIONS.some(({ long, short }) => args.has(long ?? short!));
  return forEachItem(context, [], ({ key, file }) => {
    if (onlyPresent && !hasObject(repo, key)) return false;
    if (report.isJson) report.json({ ...keyVariables(key), "error-messages": [], file });
    else report.text(format ? format({ ...keyVariables(key), file: file! }) : file + end);
  });
}

/** `annex lookupkey FILE...`. */
export async function lookUpKey(context: Context): Promise<number> {
  const { repo, args, report } = context;
  const isBatch = args.has("batch");
  let code = 0;
  const answer = async (names: string[]) => {
    for (const item of await lookUpFiles(repo, names)) {
      if (item || isBatch) report.text(`${item?.key ?? ""}\n`);
      else code = 1;
    }
  };
  await (isBatch ? serveBatch(context, answer) : answer(args.operands));
  return code;
}
