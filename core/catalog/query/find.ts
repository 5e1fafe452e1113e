import { existsSync, readdirSync } from "node:fs";
import { SEPARATOR } from "@std/path";
import type { GivenOption } from "../../cli/arguments.ts";
import { UserError } from "../../cli/errors.ts";
import type { Vocabulary } from "../../match/expression.ts";
import { fileTerms } from "../../match/file_terms.ts";
import { compileGlob } from "../../match/glob.ts";
import { matcherFromOptions } from "../../match/options.ts";
import { ignoring } from "../../platform/errno.ts";
import { pathIn } from "../record/identification.ts";
import { namedFields } from "../record/named_fields.ts";
import { CONFLICTS, fieldId, fieldKey, GENERAL, type MetaRecord, RAWMETADATA } from "../record/record.ts";
import { type Block, type IndexLayout, type IndexSource, queryIndex } from "./record_index.ts";
import type { Scope } from "./scope.ts";

const PATHS = "identification:filename";
const SIZE = "identification:size";
const MIME_TYPE = "identification:mime_type";
const NOT_INDEXED = /^(rawmetadata:|identification:(checksum|guid|revision|previous_checksum)$)/;

/** The fields under each name that a query may give them, and as `conflict` the names of those in conflict. */
export const FIELD_INDEX: IndexLayout = {
  file: "index-fields.sqlite3",
  columnsOf: (record: MetaRecord) => [
    ...namedFields(record),
    ...record.filter(({ section, values }) => values.length > 0 && section !== GENERAL && section !== RAWMETADATA)
      .map((field) => [fieldKey(fieldId(field)), field.values] as const).filter(([name]) => !NOT_INDEXED.test(name)),
    ["conflict", record.filter(({ section, name }) => section === CONFLICTS && name).map(({ name }) => name)],
  ],
};

/** A file that the catalog knows, and where its record is in the index. */
interface KnownFile {
  block: Block;
  at: number;
  /** As the record has it. Most queries never ask for it. */
  storedPath: string;
}

/** A file that was found, and the checksum that it had. */
export interface Found {
  path: string;
  checksum: string;
}

function terms(scope: Scope): Vocabulary<KnownFile> {
  const general = fileTerms<KnownFile>({
    name: ({ storedPath }) => scope.shown(pathIn(storedPath)).replaceAll(SEPARATOR, "/"),
    size: ({ block, at }) => block.values(SIZE, at).map(Number)[0],
    contentPath: ({ storedPath }) => pathIn(storedPath),
    field(typed) {
      const name = fieldKey(typed.trim()).replace(/^general:/, "");
      if (NOT_INDEXED.test(name)) throw new UserError("this field is not in the index; --search looks at raw tags");
      return ({ block, at }) => block.values(name, at);
    },
  });
  return {
    ...general,
    mimetype(glob) {
      const [matches, byContent] = [compileGlob(glob), general.mimetype(glob)];
      return (file) => file.block.values(MIME_TYPE, file.at).map(matches)[0] ?? byContent(file);
    },
  };
}

/** The known files in a scope that exist and fit the matching options, sorted by path. */
export async function findFiles(source: IndexSource, scope: Scope, options: readonly GivenOption[]): Promise<Found[]> {
  const matches = matcherFromOptions(options, terms(scope)) ?? (() => true);
  const found = await queryIndex(source, FIELD_INDEX, (block) => {
    const inBlock: Found[] = [];
    for (let at = 0; at < block.records; at++) {
      for (const storedPath of block.values(PATHS, at)) {
        if (!matches({ block, at, storedPath })) continue;
        const path = pathIn(storedPath);
        if (scope.has(path)) inBlock.push({ path, checksum: block.values("checksum", at)[0] });
      }
    }
    return inBlock;
  });
  return existing(found).sort((a, b) => a.path < b.path ? -1 : 1);
}

/** Where a folder has many of the files, listing it is quicker than asking for each. */
function existing(files: Found[]): Found[] {
  const byFolder = new Map<string, Found[]>();
  for (const file of files) {
    const folder = file.path.slice(0, file.path.lastIndexOf(SEPARATOR) + 1);
    if (!byFolder.has(folder)) byFolder.set(folder, []);
    byFolder.get(folder)!.push(file);
  }
  return [...byFolder].flatMap(([folder, inside]) => {
    const names = new Set(
      inside.length < 50 ? [] : ignoring(["ENOENT", "ENOTDIR", "EACCES"], () => readdirSync(folder)),
    );
    return inside.filter(({ path }) => names.has(path.slice(folder.length)) || existsSync(path));
  });
}
