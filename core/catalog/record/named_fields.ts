// Scripts name a field without its section, as git-annex does, or as `SECTION:Name`.
import { UserError } from "../../cli/errors.ts";
import { isOwnField } from "./identification.ts";
import { conflictName, withoutSettled } from "./merge.ts";
import {
  CONFLICTS,
  type Field,
  fieldKey,
  findField,
  GENERAL,
  IDENTIFICATION,
  type MetaRecord,
  oneLine,
  RAWMETADATA,
  withValues,
} from "./record.ts";
import { isFieldName } from "./syntax.ts";

/** Fields by their names in lower case, with `_` for a blank. */
export type NamedFields = Map<string, readonly string[]>;

function isDescriptive({ section }: Field): boolean {
  return ![IDENTIFICATION, RAWMETADATA, CONFLICTS].includes(section);
}

/** Names such as `Size` and `Revision` are left to the user's own fields. */
function isPlainlyNamed({ section, name }: Pick<Field, "section" | "name">): boolean {
  return section === IDENTIFICATION && !["size", "mime_type", "revision"].includes(fieldKey(name));
}

/** Whether a name without a section means a field that the catalog keeps itself. */
export function isReservedName(name: string): boolean {
  const field = { section: IDENTIFICATION, name };
  return isOwnField(field) && isPlainlyNamed(field);
}

/** The filled fields of `GENERAL` and of the user's own sections. A name that is taken gets its section in front. */
export function namedFields(record: MetaRecord): NamedFields {
  const general = record.filter(({ section }) => section === GENERAL);
  const others = record.filter((field) => field.section !== GENERAL && isDescriptive(field));
  const named: NamedFields = new Map();
  for (const { section, name, values } of [...general, ...others]) {
    named.set(fieldKey(named.has(fieldKey(name)) ? `${section}:${name}` : name), values);
  }
  return new Map([...named].filter(([, values]) => values.length > 0));
}

/** The field that a script means by a name. If the record lacks it, it is empty. */
export function fieldNamed(record: MetaRecord, given: string): Field {
  const [, typedSection, typedName] = /^(?:([^:\[\]]+):)?(.*)$/s.exec(given)!;
  const name = oneLine(typedName);
  const key = fieldKey(name);
  if (!isFieldName(name)) throw new UserError(`'${given}' cannot be the name of a field`);
  const named = oneLine(typedSection ?? "").toUpperCase();
  const section = record.find((field) => fieldKey(field.section) === fieldKey(named))?.section ?? named;
  const found = section ? findField(record, name, section) : findField(record, name) ??
    record.find((field) => fieldKey(field.name) === key && (isDescriptive(field) || isPlainlyNamed(field)));
  const title = name === key ? name[0].toUpperCase() + name.slice(1) : name;
  const fresh = { section: section || GENERAL, name: fieldKey(title) === key ? title : name, values: [], comments: [] };
  return found ?? fresh;
}

/** The record with other values in the field that a script names. That settles a conflict over the field. */
export function withNamedField(record: MetaRecord, given: string, values: readonly string[]): MetaRecord {
  const field = fieldNamed(record, given);
  if (isOwnField(field)) throw new UserError(`the field '${field.name}' is kept by the catalog and cannot be set`);
  const changed = withValues(record, field.name, values, field.section);
  return withoutSettled(withValues(changed, conflictName(field), [], CONFLICTS));
}
