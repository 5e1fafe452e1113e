import { existsSync } from "node:fs";
import { SEPARATOR } from "@std/path";
import type { GivenOption } from "../../cli/arguments.ts";
import { UserError } from "../../cli/errors.ts";
import type { Vocabulary } from "../../match/expression.ts";
import { fileTerms } from "../../match/file_terms.ts";
import { compileGlob } from "../../match/glob.ts";
import { matcherFromOptions } from "../../match/options.ts";
import type { Database } from "../../store/database.ts";
import { pathIn } from "../record/identification.ts";
import { namedFields } from "../record/named_fields.ts";
import { CONFLICTS, fieldKey, GENERAL, IDENTIFICATION, type MetaRecord, RAWMETADATA } from "../record/record.ts";
import { type IndexLayout, type IndexSource, queryIndex, selectText } from "./record_index.ts";
import type { Scope } from "./scope.ts";

// No value has control characters, so these can stand between values and between records.
const VALUE_MARK = "\x1f";
const ROW_MARK = "\x1e";
const INDEXED_IDENTIFICATION: Record<string, string> = { "Filename": "@path", "Size": "@size", "MIME Type": "@type" };

/** The values of each field lie together, so a query reads only the fields that it names. */
export const FIELD_INDEX: IndexLayout = {
  file: "index-fields.sqlite3",
  entries: "(record INTEGER, name TEXT, content TEXT, PRIMARY KEY (name, record)) WITHOUT ROWID",
  rowsOf: (record) => indexedFields(record).map(([name, values]) => [name, values.join(VALUE_MARK)]),
};

function indexedFields(record: MetaRecord): [string, readonly string[]][] {
  const others = record.filter(({ section, values }) => values.length > 0 && ![GENERAL, RAWMETADATA].includes(section))
    .flatMap(({ section, name, values }): [string, readonly string[]][] => {
      if (section !== IDENTIFICATION) return [[fieldKey(`${section}:${name}`), values]];
      return Object.hasOwn(INDEXED_IDENTIFICATION, name) ? [[INDEXED_IDENTIFICATION[name], values]] : [];
    });
  const conflicts = record.filter(({ section, name }) => section === CONFLICTS && name).map(({ name }) => name);
  return [
    ...namedFields(record),
    ...others,
    ...conflicts.length > 0 ? [["conflict", conflicts] as [string, string[]]] : [],
  ];
}

/** A file that the catalog knows, with the number of its record in the index. */
interface KnownFile {
  id: number;
  path: string;
}

/** A file that was found, and the checksum that it had. */
export interface Found {
  path: string;
  checksum: string;
}

/** Reads the values of a field for all records, when they are first asked for. */
class Columns {
  database?: Database;

  of(name: string): (id: number) => string[] {
    let cells: string[] | undefined;
    return (id) => (cells ??= this.load(name))[id]?.split(VALUE_MARK) ?? [];
  }

  load(name: string): string[] {
    const sql = name === "checksum"
      ? "SELECT group_concat(id || ?2 || checksum, ?2) FROM records"
      : "SELECT group_concat(record || ?2 || content, ?2) FROM entries WHERE name = ?1";
    const parts = selectText(this.database!, sql, [name, ROW_MARK]).split(ROW_MARK);
    const cells: string[] = [];
    for (let at = 1; at < parts.length; at += 2) cells[Number(parts[at - 1])] = parts[at];
    return cells;
  }
}

function terms(columns: Columns, scope: Scope): Vocabulary<KnownFile> {
  const [size, type] = [columns.of("@size"), columns.of("@type")];
  const general = fileTerms<KnownFile>({
    name: ({ path }) => scope.shown(path).replaceAll(SEPARATOR, "/"),
    size: ({ id }) => size(id).map(Number)[0],
    contentPath: ({ path }) => path,
    field(typed) {
      const name = fieldKey(typed.trim()).replace(/^general:/, "");
      if (/^(rawmetadata|identification):/.test(name)) {
        throw new UserError("use --search for the fields of this section");
      }
      const values = columns.of(name);
      return ({ id }) => values(id);
    },
  });
  return {
    ...general,
    mimetype(glob) {
      const [matches, byContent] = [compileGlob(glob), general.mimetype(glob)];
      return (file) => type(file.id).map(matches)[0] ?? byContent(file);
    },
  };
}

/** The known files in a scope that exist and fit the matching options, sorted by path. */
export function findFiles(
  source: IndexSource,
  scope: Scope,
  options: readonly GivenOption[],
  withChecksums: boolean,
): Promise<Found[]> {
  const columns = new Columns();
  const matches = matcherFromOptions(options, terms(columns, scope)) ?? (() => true);
  return queryIndex(source, FIELD_INDEX, (database) => {
    columns.database = database;
    const checksums = withChecksums ? columns.load("checksum") : [];
    const found: Found[] = [];
    columns.load("@path").forEach((cell, id) => {
      for (const path of cell.split(VALUE_MARK).map(pathIn)) {
        if (scope.has(path) && matches({ id, path }) && existsSync(path)) {
          found.push({ path, checksum: checksums[id] ?? "" });
        }
      }
    });
    return found.sort((a, b) => a.path < b.path ? -1 : 1);
  });
}
