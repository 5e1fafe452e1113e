import { extname } from "@std/path";
import { formatTimestamp } from "../text/time.ts";
import { generateKey } from "./cite/keys.ts";
import { extract } from "./extract/extract.ts";
import { FACTS } from "./extract/findings.ts";
import { guidFor, nameIn, withLocations, withOwn } from "./record/identification.ts";
import { IDENTIFICATION, type MetaRecord, withValues } from "./record/record.ts";
import { stamped } from "./record/revision.ts";
import { fillTemplate, readTemplate, TemplateFiles } from "./record/template.ts";
import type { Settings } from "./settings.ts";

/** A file and what identifies its content. */
export interface Document {
  /** Absolute. */
  path: string;
  checksum: string;
  size: number;
}

/** Makes the first revision of records, from what documents say about themselves and the template for their suffix. */
export class FirstRecords {
  private readonly files: TemplateFiles;
  private readonly templates = new Map<string | undefined, MetaRecord>();

  constructor(private readonly settings: Settings) {
    this.files = new TemplateFiles(settings.home);
  }

  /** The record, and why it has less than it might. */
  async make({ path, checksum, size }: Document): Promise<{ record: MetaRecord; problem?: string }> {
    const template = this.templateFor(path);
    const { findings: { facts, tags }, mimeType, problem } = await extract(path, this.settings.fastPdf);
    const [title = "", date = ""] = [facts.get("TITLE")?.[0], facts.get("DATE")?.[0]];
    const values = new Map<string, readonly string[]>([
      ...[...tags].map(([name, texts]) => [name.toUpperCase(), texts] as const),
      ...FACTS.map((fact) => [fact, facts.get(fact) ?? []] as const),
      ["BIBTEX BIBTEXKEY", [generateKey({ authors: facts.get("AUTHOR") ?? [], title, date, path, checksum })]],
      ["_FILE", [nameIn(path)]],
      ["_FILENAME", [path]],
      ["_CHECKSUM", [checksum]],
      ["_TIMESTAMP", [formatTimestamp()]],
      ["GUID", [guidFor(checksum)]],
    ]);
    const filled = withOwn(fillTemplate(template, values, tags), {
      "Checksum": checksum,
      "GUID": guidFor(checksum),
      "Size": String(size),
      "MIME Type": mimeType,
    });
    return {
      record: stamped(withLocations(withValues(filled, "Filename", [path], IDENTIFICATION), [path]), []),
      problem,
    };
  }

  private templateFor(document: string): MetaRecord {
    const path = this.files.find(extname(document).slice(1), "meta") ?? this.files.find("default", "meta");
    if (!this.templates.has(path)) this.templates.set(path, readTemplate(path));
    return this.templates.get(path)!;
  }
}
