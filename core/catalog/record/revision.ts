// A record's `Revision` is a digest of what it says, followed by those of the revisions that it came from, the last
// being the one that extraction made. So any copy shows whether it was edited since, and what to merge it against.
import { createHash } from "node:crypto";
import { formatTimestamp } from "../../text/time.ts";
import { isFileAutomatic, isOwnField, own, withOwn } from "./identification.ts";
import { fieldId, findField, type MetaRecord } from "./record.ts";

const RECENT_ANCESTORS = 5;

/** What people can change in a record, as text that is equal for equal content. */
export function contentOf(record: MetaRecord): string {
  const automatic = isFileAutomatic(record) ? findField(record, "File") : undefined;
  return record
    .filter((field) =>
      field.comments.length > 0 || (field.values.length > 0 && field !== automatic && !isOwnField(field))
    )
    .map((field) =>
      JSON.stringify([fieldId(field), field === automatic || isOwnField(field) ? [] : field.values, field.comments])
    )
    .sort().join("\n");
}

/** The revision that a record is, then its ancestors. A copy that was edited descends from the one that it states. */
export function lineageOf(record: MetaRecord): string[] {
  const stated: string[] = own(record, "Revision").toLowerCase().match(/\b[0-9a-f]{10}\b/g) ?? [];
  return stated[0] === digest(record, stated[1]) ? stated : [digest(record, stated[0]), ...stated];
}

/** Whether a record still says what it said when the catalog wrote it. */
export function isUnedited(record: MetaRecord): boolean {
  return own(record, "Revision").startsWith(lineageOf(record)[0]);
}

/** The record as a new revision, made now. `ancestors` has the nearest first and the extracted one last. */
export function stamped(record: MetaRecord, ancestors: readonly string[]): MetaRecord {
  const recent = [...new Set(ancestors)].filter((each) => each !== ancestors.at(-1)).slice(0, RECENT_ANCESTORS);
  const kept = [...recent, ...ancestors.slice(-1)];
  return withOwn(record, {
    "Metadata Timestamp": formatTimestamp(),
    "Revision": [digest(record, kept[0]), ...kept].join(" "),
  });
}

function digest(record: MetaRecord, parent = ""): string {
  return createHash("sha256").update(`${parent}\n${contentOf(record)}`).digest("hex").slice(0, 10);
}
