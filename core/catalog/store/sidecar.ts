import { statSync } from "node:fs";
import { describeError, isExpected } from "../../cli/errors.ts";
import { hideFile } from "../../platform/desktop/hidden.ts";
import { writeFileAtomic } from "../../store/atomic_write.ts";
import { locationsOf, nameIn, statedChecksum, withLocations } from "../record/identification.ts";
import type { MetaRecord } from "../record/record.ts";
import { contentOf, isUnedited } from "../record/revision.ts";
import { formatRecord } from "../record/syntax.ts";
import { readRecordFile, signatureOf } from "./record_file.ts";
import { documentOf } from "./sidecar_places.ts";

/** A `.meta` file beside a document, or the place for one, as it was when it was read. */
export class Sidecar {
  readonly record?: MetaRecord;
  /** Why it cannot be read. Such a file is never written over. */
  readonly problem?: string;
  signature: string;

  constructor(readonly path: string) {
    this.signature = signatureOf(path);
    try {
      this.record = this.signature ? readRecordFile(path) : undefined;
      if (this.record && !this.record.some(({ section }) => section)) this.problem = `${path}: it has no [SECTION]`;
    } catch (error) {
      if (!isExpected(error)) throw error;
      this.problem = describeError(error);
    }
  }

  /** The checksum that it states. */
  get checksum(): string | undefined {
    return this.record && statedChecksum(this.record);
  }

  /** Makes it a copy of a record, unless it says the same already. Returns false if it was changed since it was read. */
  update(record: MetaRecord, hide: boolean): boolean {
    // Sidecars travel, so they name their document without saying where else it lies.
    const name = nameIn(documentOf(this.path));
    const { record: old } = this;
    const isCurrent = old && isUnedited(old) && this.checksum === statedChecksum(record) &&
      locationsOf(old)[0] === name && contentOf(old) === contentOf(record);
    if (signatureOf(this.path) !== this.signature) return false;
    if (isCurrent) return true;
    const mode = old && statSync(this.path).mode & 0o777;
    writeFileAtomic(this.path, formatRecord(withLocations(record, [name])), { durable: false, mode });
    if (hide) hideFile(this.path);
    this.signature = signatureOf(this.path);
    return true;
  }
}
