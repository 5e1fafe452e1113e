import { formatDate } from "../cite/dates.ts";
import { sortName } from "../cite/names.ts";
import type { Reference } from "../cite/reference.ts";
import { oneLine } from "../record/record.ts";

/** References as RIS, which EndNote, Mendeley and Zotero read. */
export function formatRis(references: readonly Reference[]): string {
  return references.map((reference) => {
    const { date } = reference;
    const [firstPage, lastPage] = reference.pageRange.split("-");
    const tags: Record<string, string | string[] | undefined> = {
      TY: reference.kind.ris,
      ID: reference.key,
      AU: reference.authors.map(sortName),
      ED: reference.editors.map(sortName),
      TI: reference.title,
      T2: reference.container,
      PY: date && String(date.year),
      DA: date?.month ? formatDate(date).replaceAll("-", "/") : undefined,
      PB: reference.publisher,
      CY: reference.city,
      VL: reference.volume,
      IS: reference.number,
      ET: reference.edition,
      SP: firstPage,
      EP: lastPage,
      SN: reference.isbn || reference.issn,
      DO: reference.doi,
      UR: reference.url,
      KW: reference.keywords,
      AB: reference.abstract,
      L1: oneLine(reference.path),
    };
    const lines = Object.entries(tags).flatMap(([tag, values]) =>
      [values].flat().filter(Boolean).map((value) => `${tag}  - ${value}`)
    );
    return [...lines, "ER  - ", ""].join("\r\n");
  }).join("\r\n");
}
