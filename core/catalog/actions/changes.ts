import { changedValues, type FieldChange } from "../../match/field_changes.ts";
import type { Change } from "../catalog.ts";
import { fieldNamed, namedFields, withNamedField } from "../record/named_fields.ts";
import { cleanValue, fieldId, type MetaRecord } from "../record/record.ts";
import { readTemplate } from "../record/template.ts";

/** What `-s`, `-r`, `-t`, `--unset` and `--remove-all` do to a record. A name that cannot be set is refused at once. */
export function changeFor(changes: readonly FieldChange[], removeAll: boolean): Change {
  withChanges(readTemplate(undefined), changes);
  return (revisions) =>
    revisions.replace(withChanges(removeAll ? emptied(revisions.current) : revisions.current, changes));
}

/** What setting each field to a list of values does to a record. */
export function changeTo(fields: Iterable<readonly [string, readonly string[]]>): Change {
  return (revisions) =>
    revisions.replace(
      [...fields].reduce((record, [name, values]) => withNamedField(record, name, values), revisions.current),
    );
}

function withChanges(record: MetaRecord, changes: readonly FieldChange[]): MetaRecord {
  const byId = changes.map((change) => ({
    ...change,
    field: fieldId(fieldNamed(record, change.field)),
    value: cleanValue(change.value),
  }));
  return changes.reduce((changed, { field: name }, at) => {
    const values = changedValues(byId[at].field, fieldNamed(record, name).values, byId);
    return withNamedField(changed, name, values);
  }, record);
}

/** The key stays, as documents cite it. */
function emptied(record: MetaRecord): MetaRecord {
  return [...namedFields(record).keys()].filter((name) => name !== "ref" && name !== "file")
    .reduce((rest, name) => withNamedField(rest, name, []), record);
}
