// Carries fields between the annex and the records of the `metadata` command, which are kept by SHA-256.
import { UserError } from "../../cli/errors.ts";
import { hashFile } from "../../store/hash_file.ts";
import type { Context } from "../commands/subcommand.ts";
import { exact } from "../git/bytes.ts";
import { loadLogs } from "../index/logs.ts";
import { backendHash, sha256OfKey } from "../keys/backends.ts";
import { findObject } from "../objects.ts";
import type { Outcome } from "../report.ts";
import { type Item, subjectOf } from "../select/item.ts";
import { selectItems } from "../select/items.ts";
import { linkInWorkTree } from "../select/operands.ts";
import { changeMetadata, fieldValues, isComputedField, isFieldName, readMetadata, replacement } from "./fields.ts";

type Fields = ReadonlyMap<string, readonly string[]>;

/** What the annex needs of the catalog. Fields are named in lower case. */
export interface Catalog {
  read(checksum: string): Fields | undefined;
  /** Whether a record can be given a field of this name. */
  accepts(name: string): boolean;
  /** Says whether there was a record to update. */
  update(checksum: string, fields: Fields): Promise<boolean>;
  /** Starts a record if there is none. */
  updateFile(path: string, fields: Fields): Promise<void>;
  close(): void;
}

/** `metadata --from-catalog` and `--to-catalog`. A field of the source replaces its namesake, and the others stay. */
export async function exchangeWithCatalog(context: Context): Promise<void> {
  const { repo, args, report } = context;
  const items = await selectItems(context);
  await loadLogs(repo, items.map(({ key }) => key), "metadata");
  const carry = args.has("from-catalog") ? fromCatalog : toCatalog;
  const catalog = await context.openCatalog();
  try {
    for (const item of items) await report.attempt(subjectOf(item), () => carry(context, catalog, item));
  } finally {
    catalog.close();
  }
}

function fromCatalog(context: Context, catalog: Catalog, { key }: Item): Outcome {
  const record = catalog.read(checksumOf(context, key));
  if (!record) return { note: "no record" };
  const metadata = readMetadata(context.repo, key);
  const fields = [...record].map(([name, values]) => [name.replace(/[^\p{L}\p{N}_.-]/gu, "_"), values] as const);
  const changed = fields.filter(([name, values]) =>
    isFieldName(name) && !isComputedField(name) && !isSame(values, fieldValues(metadata, name))
  );
  changeMetadata(context.repo, key, changed.flatMap(([name, values]) => replacement(name, values)));
  return carried(changed.map(([name]) => name));
}

async function toCatalog(context: Context, catalog: Catalog, { key, path, branch }: Item): Promise<Outcome> {
  const { repo } = context;
  const fields = [...readMetadata(repo, key).fields].filter(([name]) => catalog.accepts(name));
  if (fields.length === 0) return carried([]);
  const checksum = checksumOf(context, key);
  const record = catalog.read(checksum);
  const changed = new Map(
    fields.map(([name, { values }]) => [name, values] as const)
      .filter(([name, values]) => !isSame(values, record?.get(name) ?? [])),
  );
  if (changed.size > 0 && !await catalog.update(checksum, changed)) {
    const object = findObject(repo, key);
    if (!object) throw new UserError("a new record needs the content; get it first");
    // An unlocked file may have been edited since it had this key.
    const isLocked = path !== undefined && branch === undefined && linkInWorkTree(repo, path) !== undefined;
    await catalog.updateFile(isLocked ? repo.absolute(path) : object, changed);
  }
  return carried([...changed.keys()]);
}

function checksumOf({ repo }: Context, key: string): string {
  const known = sha256OfKey(key);
  if (known) return known;
  const object = findObject(repo, key);
  if (!object) throw new UserError("its key is no SHA-256, so the content is needed to find its record; get it first");
  const hash = backendHash("SHA256")!;
  hashFile(exact(object), hash);
  return hash.digest("hex");
}

function isSame(a: readonly string[], b: readonly string[]): boolean {
  return a.every((value) => b.includes(value)) && b.every((value) => a.includes(value));
}

function carried(names: string[]): Outcome {
  return { note: names.sort().join(", ") || "unchanged", json: { carried: names } };
}
