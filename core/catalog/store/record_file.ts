import { readFileSync, statSync } from "node:fs";
import { UserError } from "../../cli/errors.ts";
import { ignoring } from "../../platform/errno.ts";
import { decodeText } from "../../text/decode.ts";
import type { MetaRecord } from "../record/record.ts";
import { parseRecord } from "../record/syntax.ts";

const LARGEST_RECORD = 8 << 20;
const ABSENT = ["ENOENT", "ENOTDIR", "ENAMETOOLONG"];

/** Reads a `.meta` file. One that is missing, or empty as a power cut may leave it, gives undefined. */
export function readRecordFile(path: string): MetaRecord | undefined {
  const facts = ignoring(ABSENT, () => statSync(path, { throwIfNoEntry: false }));
  if (!facts) return undefined;
  if (!facts.isFile()) throw new UserError(`${path}: not a file`);
  if (facts.size > LARGEST_RECORD) throw new UserError(`${path}: a record may have 8 MiB at most`);
  const record = parseRecord(decodeText(readFileSync(path)), path);
  return record.length > 0 ? record : undefined;
}

/** Text that changes whenever a file does. It is empty for a file that is missing or out of reach. */
export function signatureOf(path: string): string {
  const facts = ignoring([...ABSENT, "EACCES", "ELOOP"], () => statSync(path, { throwIfNoEntry: false }));
  return facts ? `${facts.size} ${facts.ino} ${facts.mtimeMs} ${facts.ctimeMs}` : "";
}

/** Whether a file is old enough that its next change must give it another signature. Some systems count in seconds. */
export function isSettled(signature: string): boolean {
  const changed = Number(signature.slice(signature.lastIndexOf(" ")));
  return Math.abs(Date.now() - changed) > (changed % 10 === 0 ? 2500 : 25);
}
