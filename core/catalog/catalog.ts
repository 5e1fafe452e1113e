import { createHash } from "node:crypto";
import { existsSync, realpathSync, statSync } from "node:fs";
import { basename, dirname, isAbsolute, join, resolve } from "@std/path";
import { causeOf, isExpected, UserError } from "../cli/errors.ts";
import { isFile } from "../store/file_facts.ts";
import { hashFile } from "../store/hash_file.ts";
import type { Document, FirstRecords } from "./first_record.ts";
import type { Messages } from "./messages.ts";
import { locationsOf, withLocations, withOwn } from "./record/identification.ts";
import type { MetaRecord } from "./record/record.ts";
import { isUnedited, lineageOf, stamped } from "./record/revision.ts";
import type { Settings } from "./settings.ts";
import { FileCache } from "./store/file_cache.ts";
import { isSettled, signatureOf } from "./store/record_file.ts";
import { Repository, TrialRepository } from "./store/repository.ts";
import { Revisions } from "./store/revisions.ts";
import { Sidecar } from "./store/sidecar.ts";
import { documentOf, isSidecar, SidecarFinder } from "./store/sidecar_places.ts";

/** A record and the checksum that it is kept under. */
export interface Entry {
  checksum: string;
  record: MetaRecord;
}

/** Changes a record while the repository is locked. */
export type Change = (revisions: Revisions) => void;

/** A document that has been hashed, with its first record if it had none. */
interface Prepared extends Document {
  given: string;
  /** Empty if it cannot be trusted. */
  signature: string;
  first?: MetaRecord;
}

/** Keeps documents, their sidecars and the repository in agreement. */
export class Catalog {
  readonly repository: Repository;
  /** Hears of each piece of a file that is hashed. */
  onBytes?: (count: number) => void;
  private readonly finder = new SidecarFinder();
  private readonly realFolders = new Map<string, string>();
  private firstRecords?: FirstRecords;

  constructor(
    readonly settings: Settings,
    readonly messages: Messages,
    private readonly trial = false,
    private readonly cache: FileCache = new FileCache(join(settings.databaseDir, "cache")),
  ) {
    this.repository = new (trial ? TrialRepository : Repository)(settings.databaseDir);
  }

  /** Whether a document, its record and its sidecars are just as an earlier `visit` left them. */
  isCurrent(given: string): boolean {
    const path = this.absolute(given);
    const seen = this.cache.get(path);
    if (!seen?.document || seen.document !== signatureOf(path)) return false;
    return seen.description === this.description(seen.checksum, this.finder.placesFor(path).map(signatureOf));
  }

  /**
   * Finds or makes the record of a document or of a sidecar, takes in what its sidecars add, applies `change`, and
   * brings the sidecars up to date.
   */
  async visit(given: string, change?: Change): Promise<Entry> {
    return this.repository.exclusively(await this.prepareVisit(given, change));
  }

  /** Does the slow part of `visit`, hashing and extraction, and returns the rest, which needs the lock. */
  async prepareVisit(given: string, change?: Change): Promise<() => Entry> {
    const named = this.absolute(given);
    const path = isSidecar(named) ? documentOf(named) : named;
    if (path !== named && !isFile(path)) {
      return () => this.finishSidecarVisit(given, change);
    }
    const signature = signatureOf(path);
    const trusted = isSettled(signature) ? signature : "";
    const document = this.identify(path);
    const first = this.repository.read(document.checksum) ? undefined : await this.firstRecord(document, given);
    return () => this.finishVisit({ ...document, given, signature: trusted, first }, change);
  }

  /** `visit` for a sidecar alone, which is matched by the checksum that it states. */
  visitSidecar(given: string): Promise<Entry> {
    return this.repository.exclusively(() => this.finishSidecarVisit(given));
  }

  /** Changes the record of a checksum, if there is one. Its sidecars follow when they are next visited. */
  changeRecord(checksum: string, change: Change): Promise<Entry | undefined> {
    return this.repository.exclusively(() => {
      const revisions = this.revisionsOf(checksum);
      if (revisions) change(revisions);
      return revisions && { checksum, record: revisions.current };
    });
  }

  /** The checksum and size of a file, given by its absolute path. It is hashed unless it is known to be unchanged. */
  identify(path: string): Document {
    const facts = statSync(path);
    if (!facts.isFile()) throw new UserError(`${path}: not a regular file`);
    const seen = this.cache.get(path);
    if (seen?.document === signatureOf(path)) return { path, checksum: seen.checksum, size: facts.size };
    const hash = createHash("sha256");
    const size = hashFile(path, hash, this.onBytes);
    return { path, checksum: hash.digest("hex"), size };
  }

  /** This catalog as it is now, to work things out in without writing anything. */
  onTrial(): Catalog {
    return new Catalog(this.settings, this.messages, true, this.cache);
  }

  /** Remembers which files need no second look. */
  close(): void {
    if (!this.trial) this.cache.save();
  }

  private finishVisit({ given, path, checksum, signature, first }: Prepared, change?: Change): Entry {
    const sidecars = this.finder.placesFor(path).map((place) => new Sidecar(place));
    const hasOwn = sidecars.some((sidecar) => sidecar.checksum === checksum);
    const orphans = hasOwn ? [] : this.finder.orphansFor(path, checksum).map((place) => new Sidecar(place));
    const readable = this.readable([...sidecars, ...orphans]);
    const copies = readable.filter((sidecar) => sidecar.record && (sidecar.checksum ?? checksum) === checksum);
    const former = this.formerRecords(path, checksum, readable);

    const revisions = this.revisionsOf(checksum) ?? this.create(checksum, first);
    if (former.length > 0 && revisions.current === first) {
      revisions.carryOver(former[0]);
      this.messages.inform(`${given}: its content has changed; the record was carried over`);
    }
    for (const each of former) locate(each, (place) => place !== path);
    for (const { record } of copies) revisions.takeCopy(record!);
    if (!locationsOf(revisions.current).includes(path)) locate(revisions, existsSync, path);
    change?.(revisions);
    for (const each of [...former, revisions]) this.messages.showConflicts(given, each.conflicts);

    const isWritten = this.write(readable.filter((each) => each.record || each === sidecars[0]), revisions.current);
    const agrees = isWritten && sidecars.every(({ problem }) => !problem);
    const description = agrees ? this.description(checksum, sidecars.map((each) => each.signature)) : "";
    if (!this.trial) this.cache.set(path, { checksum, document: signature, description });
    return { checksum, record: revisions.current };
  }

  private finishSidecarVisit(given: string, change?: Change): Entry {
    statSync(given);
    const sidecar = new Sidecar(given);
    if (sidecar.problem) throw new UserError(sidecar.problem);
    if (!sidecar.checksum) throw new UserError(`${given}: it states no checksum, and its document is not beside it`);
    const revisions = this.adopt(sidecar);
    change?.(revisions);
    this.messages.showConflicts(given, revisions.conflicts);
    this.write([sidecar], revisions.current);
    return { checksum: revisions.checksum, record: revisions.current };
  }

  /** The records of what a file held before, as its sidecars or the cache tell. Such sidecars are taken into them. */
  private formerRecords(path: string, checksum: string, sidecars: Sidecar[]): Revisions[] {
    const adopted = sidecars.filter((sidecar) => sidecar.checksum && sidecar.checksum !== checksum)
      .map((sidecar) => this.adopt(sidecar));
    // Of two sidecars for one content, the later has seen both merges.
    const former = new Map(adopted.map((revisions) => [revisions.checksum, revisions]));
    const seen = this.cache.get(path)?.checksum ?? checksum;
    const cached = seen === checksum || former.has(seen) ? undefined : this.revisionsOf(seen);
    return [...former.values(), ...cached ? [cached] : []];
  }

  /** One spelling for each file, whichever links lead to its folder. */
  private absolute(given: string): string {
    const folder = dirname(given);
    if (!this.realFolders.has(folder)) {
      this.realFolders.set(folder, existsSync(folder) ? realpathSync(folder) : resolve(folder));
    }
    return join(this.realFolders.get(folder)!, basename(given));
  }

  private async firstRecord(document: Document, given: string): Promise<MetaRecord> {
    this.firstRecords ??= new (await import("./first_record.ts")).FirstRecords(this.settings);
    const { record, problem } = await this.firstRecords.make(document);
    if (problem) this.messages.remark(`${given}: ${problem}`);
    return record;
  }

  private revisionsOf(checksum: string): Revisions | undefined {
    const record = this.repository.read(checksum);
    return record && new Revisions(this.repository, checksum, record);
  }

  private create(checksum: string, record: MetaRecord | undefined, durable = false): Revisions {
    if (!record) throw new UserError(`${this.repository.pathOf(checksum)} was removed just now; try again`);
    this.repository.write(checksum, record, durable);
    return new Revisions(this.repository, checksum, record);
  }

  /** Takes a sidecar into the record of the checksum that it states. */
  private adopt(sidecar: Sidecar): Revisions {
    const [checksum, copy] = [sidecar.checksum!, sidecar.record!];
    const known = this.revisionsOf(checksum);
    known?.takeCopy(copy);
    if (known) return known;
    this.repository.keepEarlier(checksum, copy);
    const record = withOwn(isUnedited(copy) ? copy : stamped(copy, lineageOf(copy)), { Checksum: checksum });
    return this.create(checksum, withLocations(record, []), true);
  }

  private readable(sidecars: Sidecar[]): Sidecar[] {
    for (const { problem } of sidecars) if (problem) this.messages.fail(`${problem}; this sidecar is left as it is`);
    return sidecars.filter(({ problem }) => !problem);
  }

  /** Whether all of them are now as they should be. */
  private write(sidecars: Sidecar[], record: MetaRecord): boolean {
    if (this.trial || !this.settings.writeSidecars) return true;
    return sidecars.map((sidecar) => {
      try {
        return sidecar.update(record, this.settings.hideSidecars);
      } catch (error) {
        if (!isExpected(error)) throw error;
        this.messages.warn(`${sidecar.path}: ${causeOf(error)}; the record is in the repository only`);
        return false;
      }
    }).every(Boolean);
  }

  private description(checksum: string, sidecars: string[]): string {
    return [signatureOf(this.repository.pathOf(checksum)), this.settings.writeSidecars, ...sidecars].join();
  }
}

/** Keeps those locations of a record that pass a test, and adds others. */
function locate(revisions: Revisions, keeps: (path: string) => boolean, ...added: string[]): void {
  const kept = locationsOf(revisions.current).filter((path) => isAbsolute(path) && keeps(path));
  revisions.replace(withLocations(revisions.current, [...kept, ...added]));
}
