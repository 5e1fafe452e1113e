/** One field of a `.meta` file. A field without a name holds the comments at the end of a section. */
export interface Field {
  /** In upper case; empty for the comments before the first section. */
  readonly section: string;
  readonly name: string;
  /** None of them is empty. A field without values is a blank in the form. */
  readonly values: readonly string[];
  /** The comment lines above it, each with its `#`. */
  readonly comments: readonly string[];
}

/** The description of one document. The fields of a section stand together. */
export type MetaRecord = readonly Field[];

export const GENERAL = "GENERAL";
export const IDENTIFICATION = "IDENTIFICATION";
export const RAWMETADATA = "RAWMETADATA";
export const CONFLICTS = "CONFLICTS";

/** What two spellings of a field's name have in common: `Part Number` is `part_number`. */
export function fieldKey(name: string): string {
  return name.toLowerCase().replaceAll(" ", "_");
}

/** What tells a field from all others of its record. */
export function fieldId({ section, name }: Pick<Field, "section" | "name">): string {
  return `${section}:${fieldKey(name)}`;
}

/** A field of a record, if it is there. */
export function findField(record: MetaRecord, name: string, section = GENERAL): Field | undefined {
  const key = fieldKey(name);
  return record.find((field) =>
    field.section === section && field.name.length === name.length && fieldKey(field.name) === key
  );
}

/** All values of a field. */
export function valuesOf(record: MetaRecord, name: string, section = GENERAL): readonly string[] {
  return findField(record, name, section)?.values ?? [];
}

/** The first value of a field, or the empty string. */
export function valueOf(record: MetaRecord, name: string, section = GENERAL): string {
  return valuesOf(record, name, section)[0] ?? "";
}

/** The record with other values in one field. A new field goes to the end of its section. */
export function withValues(record: MetaRecord, name: string, given: readonly string[], section = GENERAL): MetaRecord {
  const values = given.map(cleanValue).filter(Boolean);
  const old = findField(record, name, section);
  if (old) return record.map((field) => field === old ? { ...old, values } : field);
  return values.length > 0 ? withField(record, { section, name, values, comments: [] }) : record;
}

/** The record with a new field. New sections go before the raw tags, and conflicts where they are seen first. */
export function withField(record: MetaRecord, field: Field): MetaRecord {
  const last = record.findLastIndex(({ section }) => section === field.section);
  if (last >= 0) return record.toSpliced(record[last].name === "" ? last : last + 1, 0, field);
  if (field.section === "") return [field, ...record];
  const next = record.findIndex(({ section }) => field.section === CONFLICTS ? section : section === RAWMETADATA);
  return record.toSpliced(next < 0 ? record.length : next, 0, field);
}

/** Text as a `.meta` file can hold it: no control characters, no blanks around lines, one empty line at most. */
export function cleanValue(text: string): string {
  if (!/[\x00-\x1f\x7f-\x9f\u2028\u2029\ud800-\udfff\ufeff\ufffe\uffff]/.test(text)) return text.trim();
  return text.toWellFormed().replace(/\r\n?|[\u2028\u2029]/g, "\n").replace(/[\t\v\f]/g, " ")
    .replace(/[\x00-\x09\x0b-\x1f\x7f-\x9f\ufeff\ufffe\uffff]/g, "")
    .split("\n").map((line) => line.trim()).join("\n").replace(/\n{3,}/g, "\n\n").trim();
}

/** Text on one line, with single blanks. */
export function oneLine(text: string): string {
  return cleanValue(text).replace(/\s+/g, " ");
}

/** Whether two lists hold the same values in the same order. */
export function sameValues(first: readonly string[], second: readonly string[]): boolean {
  return first.length === second.length && first.every((value, at) => value === second[at]);
}
