import { isOwnField, locationsOf, withLocations } from "./identification.ts";
import {
  CONFLICTS,
  type Field,
  fieldId,
  findField,
  GENERAL,
  type MetaRecord,
  sameValues,
  withField,
  withValues,
} from "./record.ts";

/** A field that both sides changed, each in its own way. */
export interface Conflict {
  section: string;
  name: string;
  ours: readonly string[];
  theirs: readonly string[];
}

/** A merged record. Where there is a conflict it has our values. */
export interface Merged {
  record: MetaRecord;
  conflicts: Conflict[];
}

/** How a side that emptied a field is shown in a conflict. */
export const REMOVED = "(removed)";
const ADVICE =
  "# Another edit gave these fields other values. Copy what is right to its field, and delete the line here.";

/** Adds to `ours` what `theirs` changed since `base`, field by field. */
export function mergeRecords(base: MetaRecord, ours: MetaRecord, theirs: MetaRecord): Merged {
  const [before, after] = [base, theirs].map((record) =>
    new Map(withLocations(record, locationsOf(ours)).map((field) => [fieldId(field), field]))
  );
  const conflicts: Conflict[] = [];

  function merge(field: Field, isOurs: boolean): Field[] {
    const [old, changed] = [before.get(fieldId(field)), after.get(fieldId(field))];
    const comments = mergeSets(old?.comments ?? [], field.comments, changed?.comments ?? []);
    const theirValues = changed?.values ?? [];
    let values = isOwnField(field) ? field.values : mergeValues(field, old?.values ?? [], theirValues);
    if (!values) conflicts.push({ section: field.section, name: field.name, ours: field.values, theirs: theirValues });
    values ??= field.values;
    const wasDeleted = old !== undefined && !(isOurs && changed);
    return wasDeleted && values.length + comments.length === 0 ? [] : [{ ...field, values, comments }];
  }

  const present = new Set(ours.map(fieldId));
  const added = [...after.values()].filter((field) => !present.has(fieldId(field)) && !isOwnField(field))
    .flatMap((field) => merge({ ...field, values: [], comments: [] }, false));
  const record = added.reduce(withField, ours.flatMap((field) => merge(field, true)) as MetaRecord);
  return { record: withoutSettled(record), conflicts };
}

function mergeValues(ours: Field, base: readonly string[], theirs: readonly string[]): readonly string[] | undefined {
  if (sameValues(base, theirs) || sameValues(ours.values, theirs)) return ours.values;
  if (sameValues(base, ours.values)) return theirs;
  const isSet = ours.section === CONFLICTS || /^(tag|keywords)$/i.test(ours.name);
  const onlyAdded = base.length > 0 && base.every((value) => ours.values.includes(value) && theirs.includes(value));
  return isSet || onlyAdded ? mergeSets(base, ours.values, theirs) : undefined;
}

function mergeSets(base: readonly string[], ours: readonly string[], theirs: readonly string[]): readonly string[] {
  if (sameValues(base, ours)) return theirs;
  const kept = ours.filter((value) => theirs.includes(value) || !base.includes(value));
  return [...kept, ...theirs.filter((value) => !base.includes(value) && !ours.includes(value))];
}

/** The name of a field in the section of conflicts. */
export function conflictName({ section, name }: Pick<Field, "section" | "name">): string {
  return section === GENERAL ? name : `${name} (${section})`;
}

/** The merged record with the other side of each conflict in a section at its top, so that nothing is lost. */
export function showingConflicts({ record, conflicts }: Merged): MetaRecord {
  return conflicts.reduce((shown, conflict) => {
    const name = conflictName(conflict);
    const values = conflict.theirs.length > 0 ? conflict.theirs : [REMOVED];
    const known = findField(shown, name, CONFLICTS);
    if (known) return withValues(shown, name, [...new Set([...known.values, ...values])], CONFLICTS);
    const comments = shown.some(({ section }) => section === CONFLICTS) ? [] : [ADVICE];
    return withField(shown, { section: CONFLICTS, name, values, comments });
  }, record);
}

/** The record without the conflicts whose values were deleted, and without their section once none is left. */
export function withoutSettled(record: MetaRecord): MetaRecord {
  return record.filter(({ section, values, comments }) =>
    section !== CONFLICTS || values.length > 0 || comments.some((comment) => comment !== ADVICE)
  );
}
