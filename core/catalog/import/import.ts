import { dirname, resolve } from "@std/path";
import { UserError } from "../../cli/errors.ts";
import { isFile } from "../../store/file_facts.ts";
import { readTextFile } from "../../text/decode.ts";
import { Progress } from "../../text/progress.ts";
import type { Catalog } from "../catalog.ts";
import { fieldsOfEntry, linkedPaths } from "./bib_fields.ts";
import { parseBib } from "./bib_parser.ts";

/** What an import did. */
export interface ImportResult {
  entries: number;
  /** The documents whose records were filled. */
  files: string[];
  /** The keys of the entries that link to no document here. */
  skipped: string[];
}

/** Fills the records of the documents that the entries of a JabRef library link to. */
export async function importLibrary(catalog: Catalog, path: string): Promise<ImportResult> {
  const { messages } = catalog;
  const { entries, comments, problems } = parseBib(readTextFile(path), path);
  for (const problem of problems) messages.fail(`${problem}; this entry is left out`);
  if (entries.length === 0) throw new UserError(`${path} has no BibTeX entries`);
  const folders = [...fileDirectories(comments), "."].map((folder) => resolve(dirname(path), folder));
  const result: ImportResult = { entries: entries.length, files: [], skipped: [] };
  const progress = new Progress("importing", entries.length);
  for (const entry of entries) {
    const documents = linkedPaths(entry.fields.get("file") ?? "").flatMap((link) => {
      const found = folders.flatMap((folder) => [link, link.replaceAll("\\", "/")].map((each) => resolve(folder, each)))
        .find(isFile);
      if (!found) messages.warn(`${path}:${entry.line}: ${entry.key}: the file ${link} is not there`);
      return found ?? [];
    });
    if (documents.length === 0) result.skipped.push(entry.key);
    for (const [at, document] of documents.entries()) {
      // The key goes to the first file: an entry's supplements cannot all have it.
      const fields = fieldsOfEntry(entry).filter(({ name }) => at === 0 || name !== "Ref");
      const visited = await messages.attempt(() => catalog.visit(document, (record) => record.takeUnrelated(fields)));
      if (visited) result.files.push(document);
    }
    progress.advance();
  }
  progress.finish();
  return result;
}

/** The folders in which JabRef was told to look for this library's files. */
function fileDirectories(comments: string[]): string[] {
  return comments.flatMap((comment) =>
    /^\s*jabref-meta:\s*fileDirectory(?:-[^:]*)?:(.*);\s*$/s.exec(comment)?.[1].replace(/\\(.)/g, "$1") ?? []
  );
}
