import { existsSync, statSync } from "node:fs";
import { basename, dirname, join } from "@std/path";
import { causeOf } from "../../cli/errors.ts";
import { hasCode } from "../../platform/errno.ts";
import { recordLocks } from "../../platform/record_locks/mod.ts";
import { writeFileAtomic } from "../../store/atomic_write.ts";
import { Progress } from "../../text/progress.ts";
import type { Catalog, Entry } from "../catalog.ts";
import { type Reference, referenceFor } from "../cite/reference.ts";
import { TemplateFiles } from "../record/template.ts";
import { readExportedKeys, writeExportedKeys } from "../store/exported_keys.ts";
import { FORMAT_VERSION } from "../store/repository.ts";
import { formatBibtex } from "./bibtex.ts";
import { assignKeys } from "./citation_keys.ts";
import { formatCsl } from "./csl.ts";
import { formatRis } from "./ris.ts";
import { formatExcelCsv, formatTabs, sqliteBytes, tableOf } from "./tables.ts";
import { formatWordSources } from "./word.ts";

/** What an export did. */
export interface ExportResult {
  records: number;
  written: string[];
  locked: string[];
}

/** Writes the repository in every format. An output that is locked stays as it was, and the others are written. */
export async function exportAll(catalog: Catalog): Promise<ExportResult> {
  const { settings, messages } = catalog;
  const entries = await readAll(catalog);
  const references = await cite(catalog, entries);
  const table = tableOf(entries);
  const formats: Record<string, () => string | Promise<Uint8Array>> = {
    csv: () => formatExcelCsv(table, settings.csvSeparator),
    tab: () => formatTabs(table),
    sqlite3: () => sqliteBytes(table, entries),
    bib: () => formatBibtex(references, new TemplateFiles(settings.home)),
    xml: () => formatWordSources(references),
    json: () => formatCsl(references),
    ris: () => formatRis(references),
  };
  const result: ExportResult = { records: entries.length, written: [], locked: [] };
  for (const [suffix, make] of Object.entries(formats)) {
    const path = join(settings.databaseDir, `metadata-${FORMAT_VERSION}.${suffix}`);
    await messages.attempt(async () => {
      const obstacle = obstacleTo(path) ?? replace(path, await make());
      if (obstacle) messages.fail(`${path} is locked: ${obstacle}; it was not written`);
      (obstacle ? result.locked : result.written).push(path);
    });
  }
  return result;
}

async function readAll({ repository, messages }: Catalog): Promise<Entry[]> {
  const checksums = repository.checksums().sort();
  const progress = new Progress("reading records", checksums.length);
  const entries: Entry[] = [];
  for (const checksum of checksums) {
    const record = await messages.attempt(() => repository.read(checksum));
    if (record) entries.push({ checksum, record });
    progress.advance();
  }
  progress.finish();
  return entries;
}

async function cite({ repository, messages }: Catalog, entries: Entry[]): Promise<Reference[]> {
  const cited = await repository.exclusively(() => {
    const exported = readExportedKeys(repository);
    const assigned = assignKeys(entries, exported);
    writeExportedKeys(repository, exported);
    return assigned;
  });
  return cited.sort((a, b) => a.key.toLowerCase() < b.key.toLowerCase() ? -1 : 1).map(
    ({ record, key, wanted, checksum }) => {
      const reference = referenceFor(record, key);
      if (wanted && key !== wanted) {
        messages.remark(
          `${reference.path || checksum}: another record had the key ${wanted} first; this one is ${key}`,
        );
      }
      return reference;
    },
  );
}

/** Outside Windows a rename replaces any file, so the signs that someone has it open are looked for. */
function obstacleTo(path: string): string | undefined {
  const facts = statSync(path, { throwIfNoEntry: false });
  if (!facts) return undefined;
  const marks = [`.~lock.${basename(path)}#`, `~$${basename(path)}`];
  const mark = marks.find((name) => existsSync(join(dirname(path), name)));
  if (mark) return `an office program has it open (${mark})`;
  if ((facts.mode & 0o222) === 0) return "it is read-only";
  return (recordLocks.lockOn(path) ?? "none") === "none" ? undefined : "another program holds a lock on it";
}

function replace(path: string, content: string | Uint8Array): string | undefined {
  try {
    writeFileAtomic(path, content);
  } catch (error) {
    if (hasCode(error, "EBUSY", "EPERM", "EACCES", "EISDIR")) return causeOf(error);
    throw error;
  }
}
