import { existsSync, statSync } from "node:fs";
import type { GivenOption } from "../../cli/arguments.ts";
import { print, write } from "../../cli/output.ts";
import { counted } from "../../text/numbers.ts";
import { formatTable } from "../../text/table.ts";
import { printable } from "../../text/terminal.ts";
import { truncate } from "../../text/width.ts";
import type { Catalog } from "../catalog.ts";
import { namesLine } from "../cite/citation.ts";
import { referenceFor } from "../cite/reference.ts";
import { FIELD_INDEX, findFiles } from "../query/find.ts";
import { dropIndex } from "../query/record_index.ts";
import { Scope } from "../query/scope.ts";
import { searchRecords, TEXT_INDEX } from "../query/search.ts";
import { locationsOf } from "../record/identification.ts";
import { jsonLine } from "./json.ts";

/** How the results of a query are printed. */
export type Listing = "lines" | "json" | "print0";

/** Prints the known files below a folder, or anywhere, that fit the matching options. */
export async function find(
  catalog: Catalog,
  folder: string | undefined,
  options: readonly GivenOption[],
  listing: Listing,
): Promise<void> {
  const scope = new Scope(folder);
  const found = await findFiles(catalog, scope, options);
  write(
    found.map(({ path, checksum }) => {
      const file = scope.shown(path);
      if (listing !== "json") return listing === "print0" ? `${file}\0` : `${printable(file)}\n`;
      return `${jsonLine({ checksum, record: catalog.repository.read(checksum) ?? [] }, file)}\n`;
    }).join(""),
  );
}

/** Prints the records that hold all of some words. */
export async function search(catalog: Catalog, words: string, listing: Listing): Promise<void> {
  const scope = new Scope(undefined);
  const hits = (await searchRecords(catalog, words)).map((checksum) => {
    const record = catalog.repository.read(checksum) ?? [];
    const path = locationsOf(record).find((each) => scope.has(each) && existsSync(each));
    return { checksum, record, file: path && scope.shown(path), reference: referenceFor(record) };
  }).sort((a, b) => a.reference.key.toLowerCase() < b.reference.key.toLowerCase() ? -1 : 1);
  if (listing === "json") return hits.forEach((hit) => print(jsonLine(hit, hit.file)));
  if (listing === "print0") return write(hits.map(({ file }) => file ? `${file}\0` : "").join(""));
  const rows = hits.map(({ reference, file = "-" }) => [
    reference.key,
    truncate(namesLine(reference), 30),
    truncate(reference.title, 50),
    file,
  ]);
  print(formatTable(["REF", "AUTHOR", "TITLE", "FILE"], rows));
}

/** Prints the groups of known files with equal content. People delete by this list, so each file is checked first. */
export async function duplicates(
  catalog: Catalog,
  folder: string | undefined,
  options: readonly GivenOption[],
  listing: Listing,
): Promise<void> {
  const scope = new Scope(folder);
  const groups = new Map<string, string[]>();
  for (const { path, checksum } of await findFiles(catalog, scope, options)) {
    groups.set(checksum, [...groups.get(checksum) ?? [], path]);
  }
  for (const [checksum, paths] of [...groups].filter(([, each]) => each.length > 1)) {
    // Links to one file are no copies of it.
    const copies = new Map<string, string>();
    for (const path of paths) {
      await catalog.messages.attempt(() => {
        const { dev, ino } = statSync(path, { bigint: true });
        if (!copies.has(`${dev} ${ino}`) && catalog.identify(path).checksum === checksum) {
          copies.set(`${dev} ${ino}`, path);
        }
      });
    }
    if (copies.size < 2) continue;
    const files = [...copies.values()].map((path) => scope.shown(path));
    const { size } = statSync(files[0]);
    if (listing === "json") print(JSON.stringify({ checksum, size, files }));
    else if (listing === "print0") write(`${files.join("\0")}\0\0`);
    else print([`${checksum} (${counted(size, "byte")})`, ...files.map((file) => `  ${printable(file)}`)].join("\n"));
  }
}

/** Builds the index again from the repository's files. */
export async function reindex(catalog: Catalog): Promise<void> {
  for (const layout of [FIELD_INDEX, TEXT_INDEX]) dropIndex(catalog.repository, layout);
  const files = await findFiles(catalog, new Scope(undefined), []);
  catalog.messages.inform(`the index knows ${counted(files.length, "file")}`);
}
