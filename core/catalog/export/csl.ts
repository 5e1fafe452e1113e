import { dateParts } from "../cite/dates.ts";
import type { Name } from "../cite/names.ts";
import type { Reference } from "../cite/reference.ts";

/** References as CSL-JSON, which pandoc and Zotero read. */
export function formatCsl(references: readonly Reference[]): string {
  const unlessEmpty = (_key: string, value: unknown): unknown => value === "" ? undefined : value;
  return `${JSON.stringify(references.map(item), unlessEmpty, 2)}\n`;
}

function item(reference: Reference): object {
  const { kind, date } = reference;
  return {
    "id": reference.key,
    "type": kind.csl,
    "title": reference.title,
    "author": names(reference.authors),
    "editor": names(reference.editors),
    "issued": date && { "date-parts": [dateParts(date)] },
    [kind.containerField === "series" ? "collection-title" : "container-title"]: reference.container,
    "publisher": reference.publisher,
    "publisher-place": reference.city,
    "volume": reference.volume,
    [kind.bibtex === "article" ? "issue" : "number"]: reference.number,
    "edition": reference.edition,
    "page": reference.pageRange,
    "number-of-pages": reference.pageCount,
    "DOI": reference.doi,
    "ISBN": reference.isbn,
    "ISSN": reference.issn,
    "URL": reference.url,
    "keyword": reference.keywords.join(", "),
    "abstract": reference.abstract,
  };
}

function names(list: Name[]): object[] | undefined {
  if (list.length === 0) return undefined;
  return list.map((name) =>
    "organisation" in name
      ? { literal: name.organisation }
      : { "family": name.family, "given": name.given, "dropping-particle": name.particle, "suffix": name.suffix }
  );
}
