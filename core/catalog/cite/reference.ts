import { isAbsolute } from "@std/path";
import { locationsOf, own } from "../record/identification.ts";
import { namedFields } from "../record/named_fields.ts";
import { type MetaRecord, oneLine, valueOf } from "../record/record.ts";
import { parseDate, type PartialDate } from "./dates.ts";
import { keyIn } from "./keys.ts";
import { type Kind, kindOf } from "./kinds.ts";
import { type Name, parseNames } from "./names.ts";

/** A record as a citation needs it. Text is on one line, and empty where nothing is known. */
export interface Reference {
  record: MetaRecord;
  key: string;
  kind: Kind;
  /** With the subtitle. A document without a title goes by its file name. */
  title: string;
  authors: Name[];
  editors: Name[];
  date?: PartialDate;
  publisher: string;
  city: string;
  /** The journal, book or series that it appeared in. */
  container: string;
  volume: string;
  number: string;
  edition: string;
  /** Such as `10-20`. */
  pageRange: string;
  pageCount: string;
  url: string;
  doi: string;
  isbn: string;
  issn: string;
  keywords: string[];
  abstract: string;
  guid: string;
  /** Where the document lies. */
  path: string;
}

/** Reads a record for citing, under the key in its `Ref` unless another is given. */
export function referenceFor(record: MetaRecord, key: string = keyIn(valueOf(record, "Ref"))): Reference {
  const fields = namedFields(record);
  const values = (name: string): readonly string[] => fields.get(name) ?? [];
  const text = (...names: string[]): string =>
    oneLine(names.map((name) => values(name).join("; ")).find(Boolean) ?? "");
  const sources = values("source").map(oneLine);
  const isUrl = (source: string): boolean => /^((https?|ftp):\/\/|www\.)\S+$/i.test(source);
  const isCount = /^\d+$/.test(text("pages"));
  return {
    record,
    key,
    kind: kindOf(text("type")),
    title: [text("title", "file"), text("subtitle")].filter(Boolean).join(": "),
    authors: parseNames(values("author")),
    editors: parseNames(values("editor")),
    date: parseDate(text("date", "year")),
    publisher: text("publisher", "institution", "school", "organization"),
    city: text("city", "address"),
    container: text("journal", "booktitle", "series") || (sources.find((source) => !isUrl(source)) ?? ""),
    volume: text("volume"),
    number: text("number", "issue", "id"),
    edition: text("edition", "version"),
    pageRange: (text("page_range") || (isCount ? "" : text("pages"))).replace(/ ?[-–]+ ?/g, "-"),
    pageCount: isCount ? text("pages") : "",
    url: text("url") || (sources.find(isUrl) ?? ""),
    doi: text("doi").replace(/^(https?:\/\/(dx\.)?doi\.org\/|doi: ?)/i, ""),
    isbn: text("isbn"),
    issn: text("issn"),
    keywords: [
      ...new Set([...values("keywords").flatMap((list) => list.split(/[,;\n]/)), ...values("tag")].map(oneLine)),
    ]
      .filter(Boolean),
    abstract: text("abstract"),
    guid: own(record, "GUID"),
    path: locationsOf(record).find(isAbsolute) ?? "",
  };
}
