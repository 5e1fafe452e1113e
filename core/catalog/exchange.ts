// The way in for other commands, which know fields as names with lists of values.
import { UserError } from "../cli/errors.ts";
import { changeTo } from "./actions/changes.ts";
import { Catalog } from "./catalog.ts";
import { Messages } from "./messages.ts";
import { isReservedName, namedFields } from "./record/named_fields.ts";
import type { MetaRecord } from "./record/record.ts";
import { readSettings } from "./settings.ts";
import { isSidecar } from "./store/sidecar_places.ts";

/** Fields by name. Names are read in any case, and given in lower case with `_` for a blank. */
export type CatalogFields = ReadonlyMap<string, readonly string[]>;

/** The user's catalog, for reading and setting what describes a document. */
export class CatalogExchange {
  // Whoever calls keeps the files, and may not want others to appear among them.
  private readonly catalog = new Catalog({ ...readSettings(), writeSidecars: false }, new Messages());

  /** The filled fields of the content with this SHA-256, if it has a record. `file` is left out: it is only a name. */
  read(checksum: string): CatalogFields | undefined {
    const record = this.catalog.repository.read(checksum);
    return record && describing(record);
  }

  /** Whether a field of this name can be set. Those that the catalog keeps itself cannot. */
  accepts(name: string): boolean {
    return name !== "file" && !isReservedName(name);
  }

  /** Sets these fields of an existing record; an empty list clears one. Returns false if there is no such record. */
  async update(checksum: string, fields: CatalogFields): Promise<boolean> {
    return await this.catalog.changeRecord(checksum, changeTo(fields)) !== undefined;
  }

  /** The same for a file, which gets a record if it has none. No sidecar is written. */
  async updateFile(path: string, fields: CatalogFields): Promise<void> {
    if (isSidecar(path)) throw new UserError("a sidecar gets no record of its own");
    await this.catalog.visit(path, changeTo(fields));
  }

  /** Call this at the end, so that the files need not be hashed again. */
  close(): void {
    this.catalog.close();
  }
}

function describing(record: MetaRecord): CatalogFields {
  return new Map([...namedFields(record)].filter(([name]) => name !== "file"));
}
