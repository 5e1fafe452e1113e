import { existsSync, readdirSync } from "node:fs";
import { dirname, join, SEPARATOR } from "@std/path";
import { UserError } from "../../cli/errors.ts";
import { unlessMissing } from "../../platform/errno.ts";
import { writeFileAtomic } from "../../store/atomic_write.ts";
import { ensureDir } from "../../store/files.ts";
import { refuseNewerFormat } from "../../store/format_version.ts";
import { withLock } from "../../store/lock.ts";
import { isChecksum } from "../record/identification.ts";
import type { MetaRecord } from "../record/record.ts";
import { lineageOf } from "../record/revision.ts";
import { formatRecord } from "../record/syntax.ts";
import { readRecordFile } from "./record_file.ts";

/** The format of the repository, which is also the name of its folder. */
export const FORMAT_VERSION = 1;

/** The records as plain files: `VERSION/CHECKSUM/meta`, and beside each, in `earlier/`, the revisions behind it. */
export class Repository {
  /** Every change takes a lock in this folder, so the folder's time of change shows whether an index is current. */
  readonly folder: string;

  constructor(readonly databaseDir: string) {
    this.folder = join(databaseDir, String(FORMAT_VERSION));
    const newer = join(databaseDir, String(FORMAT_VERSION + 1));
    if (existsSync(newer)) refuseNewerFormat(databaseDir, FORMAT_VERSION + 1, FORMAT_VERSION);
  }

  pathOf(checksum: string): string {
    return `${this.folder}${SEPARATOR}${checksum}${SEPARATOR}meta`;
  }

  /** The checksums that have a folder, in no order. */
  checksums(): string[] {
    return (unlessMissing(() => readdirSync(this.folder)) ?? []).filter(isChecksum);
  }

  read(checksum: string): MetaRecord | undefined {
    return this.load(this.pathOf(checksum));
  }

  /** Writes a record. One that extraction can make again need not be `durable`. */
  write(checksum: string, record: MetaRecord, durable = true): void {
    this.save(this.pathOf(checksum), record, durable);
  }

  readEarlier(checksum: string, revision: string): MetaRecord | undefined {
    return this.load(join(this.folder, checksum, "earlier", revision));
  }

  /** Keeps a revision, for copies of it that are edited later to be merged against. */
  keepEarlier(checksum: string, record: MetaRecord): void {
    this.save(join(this.folder, checksum, "earlier", lineageOf(record)[0]), record, false);
  }

  /** Runs `action` while no other process changes the repository. */
  exclusively<T>(action: () => T | Promise<T>): Promise<T> {
    if (!existsSync(this.folder)) ensureDir(this.folder);
    return withLock(join(this.folder, "lock"), action);
  }

  protected load(path: string): MetaRecord | undefined {
    return readRecordFile(path);
  }

  protected save(path: string, record: MetaRecord, durable: boolean): void {
    const text = formatRecord(record);
    if (text.length > 2 << 20) throw new UserError("a record may have 2 million characters at most");
    ensureDir(dirname(path));
    writeFileAtomic(path, text, { durable });
  }
}

/** A repository whose changes stay in memory, to show what a record would be. */
export class TrialRepository extends Repository {
  private readonly written = new Map<string, MetaRecord>();

  override exclusively<T>(action: () => T | Promise<T>): Promise<T> {
    return Promise.resolve(action());
  }

  protected override load(path: string): MetaRecord | undefined {
    return this.written.get(path) ?? super.load(path);
  }

  protected override save(path: string, record: MetaRecord): void {
    this.written.set(path, record);
  }
}
