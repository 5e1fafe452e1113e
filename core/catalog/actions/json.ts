import type { Entry } from "../catalog.ts";
import { own } from "../record/identification.ts";
import { namedFields } from "../record/named_fields.ts";
import { CONFLICTS, fieldKey } from "../record/record.ts";

/** A record on one line, in the shape that `git annex metadata --json` has. */
export function jsonLine({ checksum, record }: Entry, file: string | undefined): string {
  const size = own(record, "Size");
  const conflicts = record.filter(({ section, values }) => section === CONFLICTS && values.length > 0);
  return JSON.stringify({
    command: "metadata",
    file: file ?? null,
    key: `SHA256${size && `-s${size}`}--${checksum}`,
    checksum,
    fields: Object.fromEntries(namedFields(record)),
    ...conflicts.length > 0 &&
      { conflicts: Object.fromEntries(conflicts.map(({ name, values }) => [fieldKey(name), values])) },
    success: true,
  });
}
