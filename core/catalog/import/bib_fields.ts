import { formatDate, parseDate } from "../cite/dates.ts";
import { fromLatex } from "../cite/latex.ts";
import { fullName, parseNames, splitOutsideBraces } from "../cite/names.ts";
import { type MetaRecord, withValues } from "../record/record.ts";
import type { BibEntry } from "./bib_parser.ts";

// Each field of a record with the BibTeX fields that fill it, the best first.
const TEXT_FIELDS: Record<string, string[]> = {
  Category: ["groups"],
  Title: ["title"],
  Subtitle: ["subtitle"],
  Publisher: ["publisher", "institution", "school", "organization"],
  Version: ["edition", "version"],
  ISBN: ["isbn"],
  ISSN: ["issn"],
  Number: ["number", "issue"],
  Pages: ["pagetotal"],
  Source: ["journal", "journaltitle", "booktitle", "howpublished", "series"],
  Keywords: ["keywords"],
  Abstract: ["abstract"],
  Volume: ["volume"],
  City: ["address", "location"],
  Note: ["note"],
  Comment: ["comment", "annote"],
};

/** The fields of a record that a BibTeX entry fills. */
export function fieldsOfEntry({ type, key, fields }: BibEntry): MetaRecord {
  const text = (...names: string[]): string => fromLatex(names.map((name) => fields.get(name)).find(Boolean) ?? "");
  const verbatim = (name: string): string => (fields.get(name) ?? "").replace(/\{?\\([_%&#])\}?/g, "$1");
  const values: Record<string, string[]> = {
    "Ref": [key && `[${key}]`],
    "Type": [type[0].toUpperCase() + type.slice(1)],
    "Author": names(fields.get("author")),
    "Editor": names(fields.get("editor")),
    "Date": [text("date") || dateOf(text("year"), text("month"))],
    ...Object.fromEntries(Object.entries(TEXT_FIELDS).map(([name, sources]) => [name, [text(...sources)]])),
    "Page Range": [text("pages").replace(/[–—]/g, "-")],
    "DOI": [verbatim("doi")],
    "URL": [verbatim("url")],
  };
  return Object.entries(values).reduce<MetaRecord>((record, [name, each]) => withValues(record, name, each), []);
}

function dateOf(year: string, month: string): string {
  const date = /^\d{4}$/.test(year) && parseDate(/^\d+$/.test(month) ? `${year}-${month}` : `${month} ${year}`);
  return date ? formatDate(date) : year;
}

/** Each name as people write it, with braces only where it would be misread without. */
function names(list = ""): string[] {
  return splitOutsideBraces(list, /\sand\s/i).filter((name) => name !== "others").map((name) => {
    const isGroup = /^\{(?!\\)/.test(name) && name.endsWith("}") && splitOutsideBraces(name, /[\s,]/).length === 1;
    const parts = splitOutsideBraces(name, /,/).map((part) => fromLatex(part).replace(/[{}]/g, ""));
    if (isGroup) return `{${parts[0]}}`;
    if (parts.length < 2) return fromLatex(name);
    const exact = `${parts[0].replace(/\p{Lu}\S* .*/u, "{$&}")}, ${parts.slice(1).join(", ")}`;
    const meant = parseNames([exact]);
    const natural = meant.map(fullName).join();
    return JSON.stringify(parseNames([natural])) === JSON.stringify(meant) ? natural : exact;
  });
}

/** The paths in a `file` field: JabRef's `description:path:type;…` with its escapes, or plain paths. */
export function linkedPaths(field: string): string[] {
  const links = field.replace(/\$\\backslash\$/g, "\\").match(/(?:\\.|[^;\\])+/gs) ?? [];
  return links.map(pathOfLink).filter((path) => path !== "" && !/^(https?|ftp)(:|$)/.test(path));
}

function pathOfLink(link: string): string {
  const isPlain = /^([A-Za-z]:(?=[\\/]))?[^:]*$/.test(link.trim());
  if (isPlain) return link.trim();
  // Some programs leave the colon of a drive letter unescaped.
  const [, path = ""] = /^(?:\\.|[^:\\])*:((?:[A-Za-z]:(?=[\\/]))?(?:\\.|[^:\\])*)/s.exec(link) ?? [, link.trim()];
  return path.replace(/\\([\\:;_&%#])/g, "$1");
}
