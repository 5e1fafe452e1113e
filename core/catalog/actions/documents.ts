import { existsSync, statSync } from "node:fs";
import { resolve } from "@std/path";
import { format as formatBytes } from "@std/fmt/bytes";
import { describeError } from "../../cli/errors.ts";
import { isFile, isFolder } from "../../store/file_facts.ts";
import { expandGlob, hasWildcards, walk, type WalkEntry } from "../../store/files.ts";
import { formatCount } from "../../text/numbers.ts";
import { Progress } from "../../text/progress.ts";
import type { Catalog, Change, Entry } from "../catalog.ts";
import { documentOf, isSidecar } from "../store/sidecar_places.ts";

const GROUP_MS = 250;
const GROUP_SIZE = 100;
// What systems, office programs and `bibliography` leave among documents.
const LITTER = /^(\.|~\$|(thumbs\.db|desktop\.ini|_bibliography\.html)$)/i;

/** The documents that operands stand for. Folders are walked, and wildcards expanded where no shell did that. */
export function listDocuments({ settings, messages }: Catalog, operands: readonly string[]): string[] {
  const skip = ({ path, entry }: WalkEntry): boolean =>
    LITTER.test(entry.name) || (entry.isDirectory() && resolve(path) === settings.databaseDir);
  const isDocument = ({ path, entry }: WalkEntry): boolean =>
    !isSidecar(entry.name) &&
    (entry.isFile() || (entry.isSymbolicLink() && isFile(path)));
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

/**
 * Visits documents with a progress bar, and yields their records. A failure with one does not stop the rest. They are
 * stored in groups, as taking the lock costs more than storing a record does.
 */
export async function* visitDocuments(
  catalog: Catalog,
  paths: readonly string[],
  change?: Change,
): AsyncGenerator<[path: string, entry: Entry]> {
  const isSingle = paths.length === 1 && existsSync(paths[0]);
  const progress = isSingle
    ? new Progress("", statSync(paths[0]).size, formatBytes)
    : new Progress("", paths.length, formatCount);
  catalog.onBytes = (count) => progress.advance(isSingle ? count : 0);
  for (let next = 0; next < paths.length;) {
    const group: [string, () => Entry][] = [];
    for (
      const end = performance.now() + GROUP_MS;
      next < paths.length && performance.now() < end && group.length < GROUP_SIZE;
    ) {
      const path = progress.label = paths[next++];
      const finish = await catalog.messages.attempt(() => catalog.prepareVisit(path, change));
      if (finish) group.push([path, finish]);
      if (!isSingle) progress.advance();
    }
    if (group.length === 0) continue;
    yield* await catalog.repository.exclusively(async () => {
      const visited: [string, Entry][] = [];
      for (const [path, finish] of group) await catalog.messages.attempt(() => visited.push([path, finish()]));
      return visited;
    });
  }
  progress.finish();
}
