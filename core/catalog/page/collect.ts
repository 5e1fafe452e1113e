import { existsSync } from "node:fs";
import { isAbsolute, relative, resolve, SEPARATOR } from "@std/path";
import { describeError, isExpected } from "../../cli/errors.ts";
import { compileGlob } from "../../match/glob.ts";
import { walk, type WalkEntry } from "../../store/files.ts";
import { Progress } from "../../text/progress.ts";
import type { Catalog } from "../catalog.ts";
import { type Reference, referenceFor } from "../cite/reference.ts";
import { locationsOf } from "../record/identification.ts";
import { Sidecar } from "../store/sidecar.ts";
import { documentOf, sidecarsIn } from "../store/sidecar_places.ts";
import type { PageSettings } from "./page_settings.ts";

/** The current record of each document that a page lists. Its `path` is the document to link to, if there is one. */
export async function collectReferences(
  catalog: Catalog,
  page: PageSettings,
  recursive: boolean,
): Promise<Reference[]> {
  const sidecars = selectSidecars(page, recursive, (error) => catalog.messages.fail(describeError(error)));
  const progress = new Progress("reading records", sidecars.length);
  const references = new Map<string, Reference>();
  for (const path of sidecars) {
    progress.advance();
    try {
      const sidecar = new Sidecar(path);
      const isLoose = !sidecar.problem && !sidecar.checksum;
      const { checksum, record } = isLoose
        ? { checksum: path, record: sidecar.record }
        : await catalog.visitSidecar(path);
      if (!record) continue;
      const places = [resolve(documentOf(path)), references.get(checksum)?.path ?? "", ...locationsOf(record)];
      references.set(checksum, {
        ...referenceFor(record),
        path: places.find((each) => isAbsolute(each) && existsSync(each)) ?? "",
      });
    } catch (error) {
      if (!isExpected(error)) throw error;
      catalog.messages.fail(`${describeError(error)}; it is left out`);
    }
  }
  progress.finish();
  return [...references.values()];
}

function selectSidecars(page: PageSettings, recursive: boolean, onError: (error: unknown) => void): string[] {
  const skip = ({ entry }: WalkEntry): boolean => !entry.isDirectory() || entry.name.startsWith(".");
  const reachesBelow = recursive || page.included.some((glob) => /\/|\*\*/.test(glob));
  const below = reachesBelow ? [...walk(page.folder, { skip, onError })].map(({ path }) => path) : [];
  const [included, excluded] = [page.included, page.excluded].map((globs) => {
    const matchers = globs.map((glob) => compileGlob(glob.replace(/^(\.\/)?\*\*\//, "*").replace(/^\.\//, ""), "any"));
    return (name: string): boolean => matchers.some((matches) => matches(name) || matches(`${name}.meta`));
  });
  return [page.folder, ...below].flatMap(sidecarsIn).filter((path) => {
    const name = relative(page.folder, documentOf(path)).replaceAll(SEPARATOR, "/");
    return included(name) && !excluded(name) && !excluded(name.slice(name.lastIndexOf("/") + 1));
  });
}
