// The ways in which a record gets a new revision. Each runs while the repository is locked.
import { own, withOwn } from "../record/identification.ts";
import { type Conflict, type Merged, mergeRecords, showingConflicts } from "../record/merge.ts";
import { fieldId, findField, type MetaRecord, RAWMETADATA, valueOf, valuesOf, withValues } from "../record/record.ts";
import { contentOf, lineageOf, stamped } from "../record/revision.ts";
import { formatRecord } from "../record/syntax.ts";
import { isGeneratedRef } from "../cite/keys.ts";
import { readExportedKeys } from "./exported_keys.ts";
import type { Repository } from "./repository.ts";

/** The record of one checksum, as it changes under the lock. */
export class Revisions {
  /** The conflicts that arose here. */
  readonly conflicts: Conflict[] = [];
  private exported?: boolean;

  constructor(private readonly repository: Repository, readonly checksum: string, public current: MetaRecord) {}

  /** Makes `next` the record. It is a new revision only if it says something else. `alsoFrom` is a merged lineage. */
  replace(next: MetaRecord, alsoFrom: readonly string[] = []): void {
    if (formatRecord(next) === formatRecord(this.current)) return;
    const isRevised = contentOf(next) !== contentOf(this.current);
    if (isRevised) this.repository.keepEarlier(this.checksum, this.current);
    this.current = isRevised ? stamped(next, [...alsoFrom.slice(0, 2), ...lineageOf(this.current)]) : next;
    this.repository.write(this.checksum, this.current);
  }

  /** Takes in what was changed from `base` to `edited`. */
  takeEdit(base: MetaRecord, edited: MetaRecord): void {
    this.accept(mergeRecords(base, this.current, edited));
  }

  /** Takes in a copy of the record from anywhere, unless it holds nothing new. */
  takeCopy(copy: MetaRecord): void {
    const lineage = lineageOf(copy);
    if (lineageOf(this.current).includes(lineage[0]) || this.revision(lineage[0])) return;
    const base = lineage.slice(1).map((revision) => this.revision(revision)).find(Boolean);
    this.accept(base ? mergeRecords(base, this.current, copy) : this.mergeUnrelated(copy), lineage);
    this.repository.keepEarlier(this.checksum, copy);
  }

  /** Takes in fields from another source. They replace what was only extracted, and conflict with what was typed. */
  takeUnrelated(fields: MetaRecord): void {
    this.accept(this.mergeUnrelated(fields));
  }

  /** Takes over what people said of an earlier content of the same file. The rest stays as it was extracted now. */
  carryOver(earlier: Revisions): void {
    const withoutTags = (record: MetaRecord): MetaRecord => record.filter(({ section }) => section !== RAWMETADATA);
    const merged = mergeRecords(withoutTags(earlier.extracted()), this.current, withoutTags(earlier.current));
    const typed = merged.conflicts
      .reduce((record, { name, theirs, section }) => withValues(record, name, theirs, section), merged.record);
    this.replace(withOwn(withValues(typed, "Ref", valuesOf(earlier.current, "Ref")), {
      "GUID": own(earlier.current, "GUID") || own(typed, "GUID"),
      "Previous Checksum": earlier.checksum,
    }));
  }

  private accept(merged: Merged, alsoFrom?: readonly string[]): void {
    this.conflicts.push(...merged.conflicts);
    this.replace(showingConflicts(merged), alsoFrom);
  }

  private revision(name: string): MetaRecord | undefined {
    return lineageOf(this.current)[0] === name ? this.current : this.repository.readEarlier(this.checksum, name);
  }

  /** The record as extraction made it; empty if it began as someone's sidecar. */
  private extracted(): MetaRecord {
    const first = this.revision(lineageOf(this.current).at(-1)!);
    return first && own(first, "Revision") === lineageOf(first).join(" ") && lineageOf(first).length === 1 ? first : [];
  }

  /** With no common revision, a blank on their side is no deletion, and a key that is in use does not give way. */
  private mergeUnrelated(theirs: MetaRecord): Merged {
    const filled = new Set(theirs.filter(({ values }) => values.length > 0).map(fieldId));
    let base: MetaRecord = this.extracted().filter((field) => filled.has(fieldId(field)))
      .map((field) => ({ ...field, comments: [] }));
    const ref = valueOf(theirs, "Ref");
    if (ref !== "" && ref !== valueOf(this.current, "Ref") && findField(this.current, "Ref")) {
      this.exported ??= readExportedKeys(this.repository).has(this.checksum);
      const oursIsInUse = this.exported || !isGeneratedRef(valueOf(this.current, "Ref"));
      if (oursIsInUse) base = withValues(base, "Ref", isGeneratedRef(ref) ? [ref] : []);
    }
    return mergeRecords(base, this.current, theirs);
  }
}
