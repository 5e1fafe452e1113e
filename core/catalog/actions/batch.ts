import { existsSync } from "node:fs";
import { describeError, isExpected, UserError } from "../../cli/errors.ts";
import { readLine } from "../../cli/input.ts";
import { print } from "../../cli/output.ts";
import { parseBatchRequest } from "../../match/batch_request.ts";
import type { Catalog, Entry } from "../catalog.ts";
import { changeTo } from "./changes.ts";
import { jsonLine } from "./json.ts";

/** A line of `--batch`. */
export interface Request {
  file?: string;
  checksum?: string;
  fields?: [string, string[]][];
}

/** Answers each line of stdin with one line, at once: the record, a failure, or nothing for what is not there. */
export async function runBatch(catalog: Catalog): Promise<void> {
  for (let number = 1, line = readLine(); line !== undefined; number++, line = readLine()) {
    try {
      const request = line.trim() === "" ? {} : parseRequest(line);
      const entry = await answer(catalog, request);
      print(entry ? jsonLine(entry, request.file) : "");
    } catch (error) {
      if (!isExpected(error)) throw error;
      catalog.messages.fail(`line ${number}: ${describeError(error)}`);
      print(JSON.stringify({ "command": "metadata", "success": false, "error-messages": [describeError(error)] }));
    }
  }
}

/** Reads `{"file": …}` or `{"key": …}`, with `fields` to set. */
export function parseRequest(line: string): Request {
  const given = parseBatchRequest(line);
  const file = given.file?.includes("\0") ? undefined : given.file;
  const key = given.key ?? given.checksum ?? "";
  const checksum = /^(?:SHA256E?(?:-s\d+)?--)?([0-9a-f]{64})(?:\..*)?$/i.exec(key)?.[1].toLowerCase();
  if (!file && !checksum) throw new UserError('expected a "file", or a "key" that has a SHA-256');
  return { file, checksum, fields: given.fields };
}

async function answer(catalog: Catalog, { file, checksum, fields }: Request): Promise<Entry | undefined> {
  if (file && existsSync(file)) {
    return await (fields ? catalog.visit(file, changeTo(fields)) : catalog.onTrial().visit(file));
  }
  if (!checksum) return undefined;
  const record = catalog.repository.read(checksum);
  return record && fields ? catalog.changeRecord(checksum, changeTo(fields)) : record && { checksum, record };
}
