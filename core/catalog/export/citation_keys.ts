import { isAbsolute } from "@std/path";
import type { Entry } from "../catalog.ts";
import { generateKey, keyIn } from "../cite/keys.ts";
import { locationsOf, own } from "../record/identification.ts";
import { valueOf, valuesOf } from "../record/record.ts";
import type { ExportedKey } from "../store/exported_keys.ts";

/** A record to cite. */
export interface Citable extends Entry, ExportedKey {}

/**
 * Gives the records distinct keys, and notes them in `exported`. A record keeps its key until its `Ref` is changed.
 * When a file was edited, the record of the content that is gone is left out, and hands its key on.
 */
export function assignKeys(entries: readonly Entry[], exported: Map<string, ExportedKey>): Citable[] {
  const all = entries.map((entry) => ({ ...entry, wanted: keyIn(valueOf(entry.record, "Ref")) }));
  const documents = new Map<string, typeof all>();
  for (const entry of all) {
    if (exported.get(entry.checksum)?.wanted !== entry.wanted) exported.delete(entry.checksum);
    const name = `${own(entry.record, "GUID") || entry.checksum} ${entry.wanted}`;
    documents.set(name, [...documents.get(name) ?? [], entry]);
  }
  const cited = [...documents.values()].flatMap((versions) => {
    const current = currentVersions(versions);
    for (const { checksum } of versions.filter((version) => !current.includes(version))) {
      const heir = current.find((version) => !exported.has(version.checksum));
      if (heir && exported.has(checksum)) exported.set(heir.checksum, exported.get(checksum)!);
      exported.delete(checksum);
    }
    return current;
  });
  // BibTeX takes keys that differ only in case for the same.
  const taken = new Set([...exported.values()].map(({ key }) => key.toLowerCase()));
  return cited.map((entry) => {
    if (!exported.has(entry.checksum)) {
      const stem = entry.wanted || generatedKey(entry);
      const key = [stem, `${stem}-${entry.checksum.slice(0, 6)}`].find((each) => !taken.has(each.toLowerCase())) ??
        `${stem}-${entry.checksum}`;
      taken.add(key.toLowerCase());
      exported.set(entry.checksum, { key, wanted: entry.wanted });
    }
    return { ...entry, key: exported.get(entry.checksum)!.key };
  });
}

function currentVersions<T extends Entry>(versions: T[]): T[] {
  const located = versions.filter(({ record }) => locationsOf(record).some(isAbsolute));
  const replaced = new Set(versions.map(({ record }) => own(record, "Previous Checksum")));
  const latest = versions.filter(({ checksum }) => !replaced.has(checksum));
  return [located, latest].find((some) => some.length > 0) ?? versions;
}

function generatedKey({ record, checksum }: Entry): string {
  const [title, date] = [valueOf(record, "Title"), valueOf(record, "Date")];
  return generateKey({ authors: valuesOf(record, "Author"), title, date, path: valueOf(record, "File"), checksum });
}
