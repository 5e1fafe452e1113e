// The fields that the catalog keeps itself. They say which content a record describes and where it was seen.
import {
  cleanValue,
  type Field,
  fieldKey,
  IDENTIFICATION,
  type MetaRecord,
  valueOf,
  valuesOf,
  withValues,
} from "./record.ts";

const OWN_FIELDS = [
  "Checksum",
  "Filename",
  "Size",
  "MIME Type",
  "Metadata Timestamp",
  "GUID",
  "Previous Checksum",
  "Revision",
] as const;
const OWN_KEYS = new Set(OWN_FIELDS.map(fieldKey));

/** The name of a field that the catalog keeps. */
export type OwnField = typeof OWN_FIELDS[number];

/** Whether the catalog keeps this field, so that edits to it count for nothing. */
export function isOwnField({ section, name }: Pick<Field, "section" | "name">): boolean {
  return section === IDENTIFICATION && OWN_KEYS.has(fieldKey(name));
}

/** The value of a field that the catalog keeps, or the empty string. */
export function own(record: MetaRecord, name: OwnField): string {
  return valueOf(record, name, IDENTIFICATION);
}

/** The record with other values in fields that the catalog keeps. */
export function withOwn(record: MetaRecord, values: Partial<Record<OwnField, string>>): MetaRecord {
  return Object.entries(values).reduce(
    (next, [name, value]) => withValues(next, name, [value], IDENTIFICATION),
    record,
  );
}

/** Whether text is a SHA-256 as the repository spells it. */
export function isChecksum(text: string): boolean {
  return /^[0-9a-f]{64}$/.test(text);
}

/** The checksum that a record states, if it is one. */
export function statedChecksum(record: MetaRecord): string | undefined {
  const checksum = own(record, "Checksum").toLowerCase();
  return isChecksum(checksum) ? checksum : undefined;
}

/** A GUID made from a checksum, so that everyone who catalogs a document gives it the same one. */
export function guidFor(checksum: string): string {
  return checksum.replace(/^(.{8})(.{4}).(.{3}).(.{3})(.{12}).*/, "$1-$2-8$3-8$4-$5").toUpperCase();
}

/** Where the document was seen. */
export function locationsOf(record: MetaRecord): string[] {
  return valuesOf(record, "Filename", IDENTIFICATION).map(pathIn);
}

/** The path in a value of `Filename`, which is in JSON's quotes if a line could not hold it otherwise. */
export function pathIn(value: string): string {
  return value[0] === '"' && /^"([^"\\\n]|\\["\\bfnrt]|\\u[0-9a-f]{4})*"$/.test(value) ? JSON.parse(value) : value;
}

/** The last part of a path from any system. */
export function nameIn(path: string): string {
  return path.slice(Math.max(path.lastIndexOf("/"), path.lastIndexOf("\\")) + 1);
}

/** Whether the field `File` only repeats the document's name, as it does until someone types something else. */
export function isFileAutomatic(record: MetaRecord): boolean {
  const typed = valuesOf(record, "File");
  return typed.length === 1 && locationsOf(record).some((path) => cleanValue(nameIn(path)) === typed[0]);
}

/** The record with other locations. An automatic `File` follows the first. */
export function withLocations(record: MetaRecord, paths: readonly string[]): MetaRecord {
  const follows = isFileAutomatic(record);
  // A record whose last file is gone keeps that file's name, which is no location as it is not absolute.
  const kept = paths.length > 0 ? paths : locationsOf(record).slice(0, 1).map(nameIn);
  const named = follows ? withValues(record, "File", [nameIn(kept[0])]) : record;
  return withValues(named, "Filename", kept.map(quotedIfOdd), IDENTIFICATION);
}

function quotedIfOdd(path: string): string {
  if (path === cleanValue(path) && !/^"|\n/.test(path)) return path;
  const escape = (character: string): string => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
  return JSON.stringify(path).replace(/[\x7f-\x9f\u2028\u2029\ufeff\ufffe\uffff]/g, escape);
}
