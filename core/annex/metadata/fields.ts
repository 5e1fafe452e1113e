// The metadata of keys. Before working on many, read their logs in one batch with `loadLogs`.
import { UserError } from "../../cli/errors.ts";
import { changedValues, type FieldChange } from "../../match/field_changes.ts";
import { unionMerge } from "../branch/union.ts";
import { compareBytes } from "../git/bytes.ts";
import { keyLogPath, readKeyLog } from "../logs/key_logs.ts";
import type { Repository } from "../repository.ts";
import { type FieldDelta, type Metadata, parseMetadata, valueReader, withDeltas } from "./log.ts";

const LAST_CHANGED = /(^|-)lastchanged$/i;

/** Whether git-annex allows a field of this name. */
export function isFieldName(name: string): boolean {
  return /^[\p{L}\p{N}][\p{L}\p{N}_.-]*$/u.test(name);
}

/** Refuses a name that no field can have. */
export function checkFieldName(name: string): void {
  if (isFieldName(name)) return;
  throw new UserError(`'${name}' cannot name a field: start with a letter or digit, then use only those and _ . -`);
}

/** Whether a field is one of those that tell when others changed, and so cannot be set. */
export function isComputedField(name: string): boolean {
  return LAST_CHANGED.test(name);
}

/** The metadata that a key has now. */
export function readMetadata(repo: Repository, key: string): Metadata {
  return parseMetadata(readKeyLog(repo, key, "metadata"));
}

/** Gives the values that one field has for a key, faster than `readMetadata` does. */
export function fieldReader(repo: Repository, name: string): (key: string) => readonly string[] {
  const id = name.toLowerCase();
  if (isComputedField(id) || !/^\w+$/.test(id)) return (key) => fieldValues(readMetadata(repo, key), id);
  const valuesIn = valueReader(id);
  return (key) => valuesIn(readKeyLog(repo, key, "metadata"));
}

/** The values of a field, which is named in lower case and may be a computed one. */
export function fieldValues(metadata: Metadata, id: string): readonly string[] {
  if (!id.endsWith("lastchanged") || !isComputedField(id)) return metadata.fields.get(id)?.values ?? [];
  const clock = id === "lastchanged" ? metadata.clock : metadata.fields.get(id.replace(LAST_CHANGED, ""))?.clock;
  return clock ? [changeTime(clock)] : [];
}

/** Every field with its values, the computed ones included, in git-annex's order. */
export function listFields({ fields, clock }: Metadata): [string, string[]][] {
  const all: [string, string[]][] = clock ? [["lastchanged", [changeTime(clock)]]] : [];
  for (const { name, values, clock } of fields.values()) {
    if (isComputedField(name)) continue;
    all.push([name, values.toSorted(compareBytes)], [`${name}-lastchanged`, [changeTime(clock)]]);
  }
  return all.sort(([a], [b]) => compareBytes(a.toLowerCase(), b.toLowerCase()));
}

/** Changes the fields of a key. With `clears`, every value that the changes do not give is removed. */
export function changeMetadata(repo: Repository, key: string, changes: readonly FieldChange[], clears = false): void {
  repo.branch.change(keyLogPath(key, "metadata"), (text) => {
    const { fields, clock } = parseMetadata(text);
    const removals = [...clears ? fields.values() : []].flatMap(({ name }) => replacement(name, []));
    const all = [...removals, ...changes].filter(({ field }) => !isComputedField(field));
    const names = new Map(all.map(({ field }) => [field.toLowerCase(), field]));
    return withDeltas(text, clock, [...names].map(([id, name]) => delta(name, fields.get(id)?.values ?? [], all)));
  });
}

/** The changes after which a field has exactly these values. */
export function replacement(field: string, values: readonly string[]): FieldChange[] {
  return [
    { field, operator: "remove", value: "" },
    ...values.map((value) => ({ field, operator: "+=" as const, value })),
  ];
}

/** Gives a new key the history of another's metadata, and says whether there was any. */
export function copyMetadata(repo: Repository, from: string, to: string): boolean {
  const history = readKeyLog(repo, from, "metadata");
  if (from === to || parseMetadata(history).fields.size === 0) return false;
  repo.branch.change(keyLogPath(to, "metadata"), (text) => unionMerge(text, history));
  return true;
}

/** A value that is named is recorded even if nothing changes here, so that it outranks another clone's older line. */
function delta(name: string, before: readonly string[], changes: readonly FieldChange[]): FieldDelta {
  const after = changedValues(name, before, changes);
  const own = changes.filter(({ field }) => field.toLowerCase() === name.toLowerCase());
  const named = (...operators: string[]) => own.filter((c) => operators.includes(c.operator)).map((c) => c.value);
  const given = named("=", "+=");
  return {
    name,
    set: after.filter((value) => given.includes(value) || !before.includes(value)),
    unset: [...new Set([...before, ...named("-=")])].filter((value) => !after.includes(value)),
  };
}

function changeTime(clock: string): string {
  const time = new Date(Math.min(parseInt(clock), 253_402_300_799) * 1000).toISOString();
  return `${time.slice(0, 10)}@${time.slice(11, 19).replaceAll(":", "-")}`;
}
