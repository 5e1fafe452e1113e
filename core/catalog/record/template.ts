import { join } from "@std/path";
import { unlessMissing } from "../../platform/errno.ts";
import { listDir } from "../../store/files.ts";
import { readTextFile } from "../../text/decode.ts";
import embeddedTemplate from "./default.meta" with { type: "text" };
import { cleanValue, type Field, fieldId, type MetaRecord } from "./record.ts";
import { parseRecord } from "./syntax.ts";

/** Values by name. Those for placeholders have their names in upper case. */
export type Tags = ReadonlyMap<string, readonly string[]>;

const ALL_TAGS = "@_ALL@";

/** The template files of a home, whose names match in any case. */
export class TemplateFiles {
  private readonly paths = new Map<string, string>();

  constructor(home: string) {
    for (const folder of ["lib", "etc"]) {
      for (const { name } of unlessMissing(() => listDir(join(home, folder))) ?? []) {
        this.paths.set(name.toLowerCase(), join(home, folder, name));
      }
    }
  }

  /** The path of `metadata.VARIANT.SUFFIX` in `etc/`, else in `lib/`. */
  find(variant: string, suffix: "meta" | "bib"): string | undefined {
    return this.paths.get(`metadata.${variant.toLowerCase()}.${suffix}`);
  }
}

/** Reads a record template; without a path, the embedded one. */
export function readTemplate(path: string | undefined): MetaRecord {
  const text = path === undefined ? embeddedTemplate : readTextFile(path);
  return parseRecord(text.replace(/^[ \t]*@_ALL@[ \t]*$/gim, `${ALL_TAGS}:`), path ?? "metadata.default.meta");
}

/** Replaces each `@NAME@`. One that `lookUp` does not know goes, unless it has small letters and so may be text. */
export function replacePlaceholders(text: string, lookUp: (name: string, at: number) => string | undefined): string {
  return text.replace(
    /@([\p{L}_][\p{L}\d_ :.-]{0,80})@/gu,
    (whole, name: string, at: number) => lookUp(name.toUpperCase(), at) ?? (name === name.toUpperCase() ? "" : whole),
  );
}

/** The record that a template makes of these values. `rawTags` stand for `@_ALL@`. */
export function fillTemplate(template: MetaRecord, values: Tags, rawTags: Tags): MetaRecord {
  const fill = (text: string): readonly string[] =>
    (/^@[^@]+@$/.test(text) && values.get(text.slice(1, -1).toUpperCase())) ||
    [replacePlaceholders(text, (name) => values.get(name)?.join("; "))];
  const fields = template.flatMap((field): Field[] =>
    field.name === ALL_TAGS
      ? [...rawTags].map(([name, values], at) => ({ ...field, name, values, comments: at ? [] : field.comments }))
      : [{ ...field, values: field.values.flatMap(fill).map(cleanValue).filter(Boolean) }]
  );
  return [...new Map(fields.map((field) => [fieldId(field), field])).values()];
}
