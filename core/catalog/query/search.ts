import { UsageError } from "../../cli/errors.ts";
import { isOwnField, locationsOf, nameIn, own } from "../record/identification.ts";
import type { MetaRecord } from "../record/record.ts";
import { type IndexLayout, type IndexSource, queryIndex } from "./record_index.ts";

/** All text of each record. It is apart from the fields, which queries would otherwise have to load with it. */
export const TEXT_INDEX: IndexLayout = {
  file: "index-text.sqlite3",
  columnsOf: (record) => [["text", [folded(textOf(record))]]],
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
export function searchRecords(source: IndexSource, typed: string): Promise<string[]> {
  const words = folded(typed).split(/\s+/).filter(Boolean);
  if (words.length === 0) throw new UsageError("--search needs a word");
  return queryIndex(
    source,
    TEXT_INDEX,
    (block) =>
      Array.from({ length: block.records }, (_, at) => at).flatMap((at) => {
        const [[text = ""], [checksum]] = [block.values("text", at), block.values("checksum", at)];
        const holds = (word: string): boolean => text.includes(word) || (word.length >= 8 && checksum.startsWith(word));
        return words.every(holds) ? checksum : [];
      }),
  );
}
