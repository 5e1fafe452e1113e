import { UserError } from "../cli/errors.ts";

/** A line of `metadata --batch`, in git-annex's syntax. */
export interface BatchRequest {
  file?: string;
  key?: string;
  /** The catalog's own way to name content. */
  checksum?: string;
  /** The new values of each field that the request names. */
  fields?: [string, string[]][];
}

/** Reads `{"file": NAME, "fields": {FIELD: [VALUE...]}}`, or the same with a `key`. */
export function parseBatchRequest(line: string): BatchRequest {
  let given: Record<string, unknown>;
  try {
    given = Object(JSON.parse(line));
  } catch (error) {
    throw new UserError(`expected JSON such as {"file":"a.pdf"} (${(error as Error).message})`);
  }
  const [file, key, checksum] = [given.file, given.key, given.checksum]
    .map((text) => typeof text === "string" ? text : undefined);
  if (given.fields === undefined || given.fields === null) return { file, key, checksum };
  if (typeof given.fields !== "object" || Array.isArray(given.fields)) {
    throw new UserError('"fields" must be an object');
  }
  const fields = Object.entries(given.fields);
  for (const [field, values] of fields) {
    if (Array.isArray(values) && values.every((value) => typeof value === "string")) continue;
    throw new UserError(`the values of '${field}' must be a list of strings`);
  }
  return { file, key, checksum, fields };
}
