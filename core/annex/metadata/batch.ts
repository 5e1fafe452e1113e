import { UsageError, UserError } from "../../cli/errors.ts";
import { parseBatchRequest } from "../../match/batch_request.ts";
import type { FieldChange } from "../../match/field_changes.ts";
import type { Context } from "../commands/subcommand.ts";
import { prefetchLogs } from "../logs/key_logs.ts";
import { lookUpFiles, serveBatch } from "../select/batch.ts";
import { refuseKeyChoices } from "../select/batch_items.ts";
import { checkedKey } from "../select/items.ts";
import { Matching } from "../select/matching.ts";
import { changeMetadata, checkFieldName, replacement } from "./fields.ts";
import { showMetadata } from "./show.ts";

/** One line of `metadata --batch`. It has a key or a file. */
export interface Request {
  key?: string;
  file?: string;
  changes: FieldChange[];
}

/** Answers JSON requests. A malformed one ends the run, after those before it are done. */
export function serveMetadataBatch(context: Context): Promise<void> {
  const { repo, args, report } = context;
  if (!report.isJson) throw new UsageError("--batch needs --json");
  if (new Matching(repo, args).isGiven) throw new UsageError("metadata --batch takes no matching options");
  refuseKeyChoices(context);
  let lineNumber = 0;
  return serveBatch(context, async (lines) => {
    const requests: Request[] = [];
    let failure: UserError | undefined;
    try {
      for (const line of lines) requests.push(line.trim() === "" ? { changes: [] } : parseRequest(line));
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
      failure = new UserError(`stdin, line ${lineNumber + requests.length + 1}: ${error.message}`);
    }
    lineNumber += lines.length;
    const found = await lookUpFiles(repo, requests.map(({ key, file }) => key ? "" : file ?? ""));
    const keys = requests.map(({ key }, at) => key ?? found[at]?.key);
    prefetchLogs(repo, keys.filter((key) => key !== undefined), "metadata");
    keys.forEach((key, at) => {
      if (!key) return report.text("\n");
      if (requests[at].changes.length > 0) changeMetadata(repo, key, requests[at].changes);
      showMetadata(context, { key, file: found[at]?.file, input: [lines[at]] });
    });
    if (failure) throw failure;
  });
}

/** Reads `{"file": NAME, "fields": {FIELD: [VALUE...]}}`, or the same with a `key`. */
export function parseRequest(line: string): Request {
  const { key, file, fields = [] } = parseBatchRequest(line);
  if (key === undefined && file === undefined) throw new UserError('a request needs a "file" or a "key"');
  const changes = fields.flatMap(([field, values]): FieldChange[] => {
    checkFieldName(field);
    return replacement(field, values);
  });
  return { key: key === undefined ? undefined : checkedKey(key), file, changes };
}
