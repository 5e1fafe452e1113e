import { UsageError } from "../../cli/errors.ts";
import { compileGlob } from "../../match/glob.ts";
import { compareBytes } from "../git/bytes.ts";

/** What a view asks of one field: one of some values, a value that fits a glob, or none of some values. */
export interface Filter {
  field: string;
  kind: "values" | "glob" | "exclude";
  /** In order. A glob is the only one. */
  values: string[];
  /** The folder for files that lack the field, in a view that a newer git-annex made. */
  unsetFolder?: string;
}

/** A filter that is part of a view. */
export interface Component extends Filter {
  /** Whether its values make a level of folders. */
  isVisible: boolean;
}

/** A selection and arrangement of the files of a branch. */
export interface View {
  /** The full name of that branch. */
  parent: string;
  components: Component[];
}

/** More levels of folders would repeat a file too often. */
export const MOST_LEVELS = 5;

/** Reads `TAG`, `!TAG`, `FIELD=VALUE`, `FIELD=GLOB` or `FIELD!=VALUE`. */
export function parseFilter(text: string): Filter {
  const [, name, mark, value] = /^([^=]*?)([!?]?)=(.+)$/s.exec(text) ?? /^()([!?](?=.))?(.*?)=?$/s.exec(text)!;
  if (mark === "?") throw new UsageError(`'${text}': views of files that lack a field (?) are not supported`);
  if (value === "" || text.startsWith("=")) {
    throw new UsageError(`'${text}' is not TAG, !TAG, FIELD=GLOB or FIELD!=VALUE`);
  }
  const isGlob = /[*?]/.test(value);
  if (isGlob) compileGlob(value);
  return { field: name || "tag", kind: mark ? "exclude" : isGlob ? "glob" : "values", values: [value] };
}

/** Puts filters before some components, in git-annex's order. A filter for a field that is there is merged with it. */
export function refine(components: readonly Component[], filters: readonly Filter[]): Component[] {
  return filters.reduceRight((present: Component[], filter) => {
    if (!present.some((each) => isSameField(each, filter))) return [asComponent(filter), ...present];
    return present.map((each) => isSameField(each, filter) ? asComponent(merged(each, filter)) : each);
  }, [...components]);
}

/** Whether adding a filter could let in files that the components keep out. */
export function widens(components: readonly Component[], filter: Filter): boolean {
  return components.some((old) => {
    if (!isSameField(old, filter) || filter.kind === "exclude") return false;
    if (old.kind === "glob") return !filter.values.every(compileGlob(old.values[0], "any"));
    return old.kind === "exclude" || filter.kind === "glob" || !filter.values.every((one) => old.values.includes(one));
  });
}

/** The components with the first level of folders moved to the end. */
export function cycled(components: readonly Component[]): Component[] {
  const first = components.findIndex(({ isVisible }) => isVisible);
  if (first < 0) return [...components];
  return [...components.slice(0, first).reverse(), ...components.slice(first + 1), components[first]];
}

/** The components that make levels of folders. */
export function levels(components: readonly Component[]): Component[] {
  return components.filter(({ isVisible }) => isVisible);
}

function isSameField(a: Filter, b: Filter): boolean {
  return a.field.toLowerCase() === b.field.toLowerCase();
}

function merged(old: Filter, filter: Filter): Filter {
  if (old.kind !== filter.kind || filter.kind === "glob") return filter;
  return { ...filter, values: [...new Set([...old.values, ...filter.values])].sort(compareBytes) };
}

function asComponent(filter: Filter): Component {
  return { ...filter, isVisible: filter.kind === "glob" || (filter.kind === "values" && filter.values.length > 1) };
}
