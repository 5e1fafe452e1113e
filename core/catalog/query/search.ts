import { UsageError } from "../../cli/errors.ts";
import { isOwnField, locationsOf, nameIn, own } from "../record/identification.ts";
import type { MetaRecord } from "../record/record.ts";
import { type IndexLayout, type IndexSource, queryIndex, selectText } from "./record_index.ts";

/** All text of each record. It is apart from the fields, which queries would otherwise have to load with it. */
export const TEXT_INDEX: IndexLayout = {
  file: "index-text.sqlite3",
  entries: "(record INTEGER PRIMARY KEY, text TEXT)",
  rowsOf: (record) => [[folded(textOf(record))]],
};

/** Of the catalog's own fields only the names of the files count: a year would be found in every digest. */
function textOf(record: MetaRecord): string {
  const typed = record.filter((field) => !isOwnField(field)).flatMap(({ values }) => values);
  return [...typed, ...locationsOf(record).map(nameIn), own(record, "MIME Type")].join("\n");
}

/** Lower case without accents, so that `zurich` finds `Zürich`. */
function folded(text: string): string {
  return text.normalize("NFKD").replace(/[\u0300-\u036f]/g, "").toLowerCase().replaceAll("ß", "ss");
}

/** The checksums of the records that hold every word somewhere. Eight or more hex digits may also start a checksum. */
export async function searchRecords(source: IndexSource, typed: string): Promise<string[]> {
  const words = [...new Set(folded(typed).split(/\s+/).filter(Boolean))];
  if (words.length === 0 || words.length > 100) throw new UsageError("--search takes between 1 and 100 words");
  const conditions = words.map((word, at) =>
    `(instr(text, ?${at + 1})${/^[0-9a-f]{8,}$/.test(word) ? ` OR instr(checksum, ?${at + 1}) = 1` : ""})`
  );
  const sql = `SELECT group_concat(checksum) FROM entries JOIN records ON id = record WHERE ${
    conditions.join(" AND ")
  }`;
  return (await queryIndex(source, TEXT_INDEX, (database) => selectText(database, sql, words))).split(",").filter(
    Boolean,
  );
}
