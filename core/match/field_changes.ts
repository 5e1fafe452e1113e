// The options that change metadata, in git-annex's syntax.
import type { GivenOption } from "../cli/arguments.ts";
import { UsageError } from "../cli/errors.ts";

/** One change to one field. `remove` takes all its values away. */
export interface FieldChange {
  field: string;
  operator: "=" | "+=" | "?=" | "-=" | "remove";
  value: string;
}

/** Reads `FIELD=VALUE`, with `=`, `+=`, `?=` or `-=`. */
export function parseFieldChange(text: string): FieldChange {
  const [, field, operator, value] = /^([^=]*?)([-+?]?=)(.*)$/s.exec(text) ?? [];
  if (!field) throw new UsageError(`'${text}' is not FIELD=VALUE, FIELD+=VALUE, FIELD?=VALUE or FIELD-=VALUE`);
  return { field, operator: operator as FieldChange["operator"], value };
}

/** The changes that `--set`, `--remove`, `--tag`, and `--unset` or `--untag` ask for, in order. */
export function changesFromOptions(options: readonly GivenOption[], tagField = "tag"): FieldChange[] {
  return options.flatMap(({ name, value }): FieldChange[] => {
    if (name === "set") return [parseFieldChange(value)];
    if (name === "remove") return [{ field: value, operator: "remove", value: "" }];
    if (name === "tag") return [{ field: tagField, operator: "+=", value }];
    return name === "unset" || name === "untag" ? [{ field: tagField, operator: "-=", value }] : [];
  });
}

/**
 * The values of a field after those changes that name it, in any case. As in git-annex, each change looks at the values
 * from before the command, so `-s a=1 -s a=2` leaves both.
 */
export function changedValues(field: string, before: readonly string[], changes: readonly FieldChange[]): string[] {
  const values = new Set(before);
  for (const { operator, value } of changes.filter((change) => change.field.toLowerCase() === field.toLowerCase())) {
    if (operator === "=" || operator === "remove") before.forEach((old) => values.delete(old));
    if (operator === "-=") values.delete(value);
    else if (operator !== "remove" && (operator !== "?=" || before.length === 0)) values.add(value);
  }
  return [...values];
}
