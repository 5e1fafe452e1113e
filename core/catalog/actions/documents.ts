import { existsSync, statSync } from "node:fs";
import { resolve } from "@std/path";
import { format as formatBytes } from "@std/fmt/bytes";
import { describeError } from "../../cli/errors.ts";
import { expandGlob, hasWildcards, walk, type WalkEntry } from "../../store/files.ts";
import { formatCount } from "../../text/numbers.ts";
import { Progress } from "../../text/progress.ts";
import type { Catalog } from "../catalog.ts";
import { documentOf, isSidecar } from "../store/sidecar_places.ts";

// What systems, office programs and `bibliography` leave among documents.
const LITTER = /^(\.|~\$|(thumbs\.db|desktop\.ini|_bibliography\.html)$)/i;

/** Whether a path is a folder. */
export function isFolder(path: string): boolean {
  return existsSync(path) && statSync(path).isDirectory();
}

/** The documents that operands stand for. Folders are walked, and wildcards expanded where no shell did that. */
export function listDocuments({ settings, messages }: Catalog, operands: readonly string[]): string[] {
  const skip = ({ path, entry }: WalkEntry): boolean =>
    LITTER.test(entry.name) || (entry.isDirectory() && resolve(path) === settings.databaseDir);
  const isDocument = ({ path, entry }: WalkEntry): boolean =>
    !isSidecar(entry.name) &&
    (entry.isFile() || (entry.isSymbolicLink() && existsSync(path) && statSync(path).isFile()));
  const paths = operands.flatMap((operand) => {
    const matches = hasWildcards(operand) && !existsSync(operand) ? expandGlob(operand) : [];
    return matches.length > 0 ? matches : [operand];
  }).flatMap((path) => {
    if (!isFolder(path)) return [path];
    const onError = (error: unknown): void => messages.fail(describeError(error));
    return [...walk(path, { skip, onError })].filter(isDocument).map((found) => found.path);
  });
  // `metadata *` names each document twice, once by its sidecar.
  const named = new Set(paths);
  return [...named].filter((path) => !isSidecar(path) || !named.has(documentOf(path)));
}

/** Works through documents with a progress bar. A failure with one of them does not stop the rest. */
export async function forEachDocument(
  catalog: Catalog,
  paths: readonly string[],
  action: (path: string) => Promise<void>,
): Promise<void> {
  const isSingle = paths.length === 1 && existsSync(paths[0]);
  const progress = isSingle
    ? new Progress("", statSync(paths[0]).size, formatBytes)
    : new Progress("", paths.length, formatCount);
  catalog.onBytes = (count) => progress.advance(isSingle ? count : 0);
  for (const path of paths) {
    progress.label = path;
    await catalog.messages.attempt(() => action(path));
    if (!isSingle) progress.advance();
  }
  progress.finish();
}
