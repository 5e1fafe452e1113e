import { UserError } from "../../cli/errors.ts";
import { readTextFile } from "../../text/decode.ts";
import { MONTHS } from "../cite/dates.ts";
import { isKnownType, type Kind } from "../cite/kinds.ts";
import { hasPairedBraces, toLatex, withSafeInitials } from "../cite/latex.ts";
import { type Name, parseNames } from "../cite/names.ts";
import type { Reference } from "../cite/reference.ts";
import { findField, oneLine, valueOf } from "../record/record.ts";
import { replacePlaceholders, type TemplateFiles } from "../record/template.ts";

const FIELD_START = /([\w-]+)\s*=\s*[^=]*$/;
const EMPTY_FIELD = /^[ \t]*[\w-]+[ \t]*=[ \t]*(\{[ {}]*\}|" *")?[ \t]*,?[ \t]*\n/gm;

function embeddedTemplate({ bibtex, containerField, publisherField }: Kind): string {
  const fields = [
    ["author", "{@AUTHOR@}"],
    ["editor", "{@EDITOR@}"],
    ["title", "{@_TITLE@}"],
    [containerField, "{@_CONTAINER@}"],
    [publisherField, "{@_PUBLISHER@}"],
    ["address", "{@_CITY@}"],
    ["year", "{@_YEAR@}"],
    ["month", "@_MONTH@"],
    ["edition", "{@_EDITION@}"],
    ["volume", "{@VOLUME@}"],
    ["number", "{@_NUMBER@}"],
    ["pages", "{@_PAGERANGE@}"],
    ["pagetotal", "{@_PAGECOUNT@}"],
    ["isbn", "{@ISBN@}"],
    ["issn", "{@ISSN@}"],
    ["doi", "{@_DOI@}"],
    ["url", "{@_URL@}"],
    ["note", "{@NOTE@}"],
    ["keywords", "{@_KEYWORDS@}"],
    ["groups", "{@CATEGORY@}"],
    ["abstract", "{@ABSTRACT@}"],
    ["file", "{@_LINK@}"],
  ];
  return `@${bibtex}{@_REF@,\n${fields.map(([name, value]) => `  ${name.padEnd(12)} = ${value},\n`).join("")}}\n`;
}

/** A BibTeX library, each entry from the template for its type. */
export function formatBibtex(references: readonly Reference[], files: TemplateFiles): string {
  const texts = new Map<string, string>();
  const entries = references.map((reference) => {
    const type = valueOf(reference.record, "Type");
    const path = files.find(type, "bib") ?? files.find(isKnownType(type) ? reference.kind.bibtex : "default", "bib");
    if (path && !texts.has(path)) texts.set(path, readBibTemplate(path));
    return fill(path ? texts.get(path)! : embeddedTemplate(reference.kind), reference);
  });
  return ["% Encoding: UTF-8\n", ...entries].join("\n");
}

function readBibTemplate(path: string): string {
  const text = `${readTextFile(path).replace(/^\s*#.*\n/gm, "").trim()}\n`;
  if (!text.includes("@")) throw new UserError(`${path}: this template holds no entry`);
  if (!hasPairedBraces(text)) throw new UserError(`${path}: a brace in this template has no partner`);
  return text;
}

function fill(template: string, reference: Reference): string {
  const computed = computedValues(reference);
  return replacePlaceholders(template, (name, at) => {
    const before = template.slice(template.lastIndexOf("\n", at) + 1, at);
    const isBare = /=\s*$/.test(before);
    if (name === "_REF" && !FIELD_START.test(before)) return reference.key;
    if (name === "_MONTH" && isBare) return MONTHS[(reference.date?.month ?? 0) - 1] ?? "";
    const [, section, field] = /^(?:(.*?):)?(.*)$/.exec(name)!;
    const values = computed.has(name) ? [computed.get(name)!] : findField(reference.record, field, section)?.values;
    const text = values && spell(FIELD_START.exec(before)?.[1].toLowerCase() ?? "", values);
    return text && isBare ? `{${text}}` : text;
  }).replace(EMPTY_FIELD, "");
}

function computedValues(reference: Reference): Map<string, string> {
  const { record, date, path } = reference;
  const subtitle = valueOf(record, "Subtitle");
  const fileType = /\.(\w+)$/.exec(path)?.[1].toUpperCase() ?? "";
  return new Map(Object.entries({
    _REF: reference.key,
    _YEAR: String(date?.year ?? ""),
    _MONTH: String(date?.month ?? ""),
    _SUBTITLE: subtitle && `: ${subtitle}`,
    _TITLE: reference.title,
    _CONTAINER: reference.container,
    _PUBLISHER: reference.publisher,
    _CITY: reference.city,
    _EDITION: reference.edition,
    _NUMBER: reference.number,
    _PAGERANGE: reference.pageRange.replaceAll("-", "--"),
    _PAGECOUNT: reference.pageCount,
    _DOI: reference.doi,
    _URL: reference.url,
    _KEYWORDS: reference.keywords.join(", "),
    _LINK: path && `:${path.replace(/[\\:;]/g, "\\$&")}:${fileType}`,
  }));
}

/** Values as the BibTeX field that they stand in needs them. */
function spell(field: string, values: readonly string[]): string {
  if (["author", "editor"].includes(field)) return parseNames(values).map(spellName).join(" and ");
  const text = oneLine(values.join(field === "keywords" ? ", " : "; "));
  if (!["url", "doi", "file", "eprint"].includes(field)) return toLatex(text, /title$/.test(field));
  const safe = hasPairedBraces(text) ? text : text.replace(/[{}]/g, encodeURIComponent);
  return safe.replace(field === "file" ? /\\$/ : /"|\\$/g, encodeURIComponent);
}

function spellName(name: Name): string {
  if ("organisation" in name) return `{${toLatex(name.organisation)}}`;
  // BibTeX would split at a comma or an `and`, which parsing leaves only inside braces.
  const part = (text: string): string =>
    /,|\band\b/i.test(text) ? `{${toLatex(text)}}` : withSafeInitials(toLatex(text));
  const family = [name.particle, name.family].filter(Boolean).map(part).join(" ");
  if (name.suffix) return `${family}, ${part(name.suffix)}, ${part(name.given) || "{}"}`;
  return name.given ? `${family}, ${part(name.given)}` : family.includes(" ") ? `{${family}}` : family;
}
