import { readdirSync, truncateSync } from "node:fs";
import { join } from "@std/path";
import { DamagedDatabaseError, saveDatabase } from "../../../store/database.ts";
import { isFile, sizeOf } from "../../../store/file_facts.ts";
import { ensureDir, remove } from "../../../store/files.ts";
import { formatTimestamp } from "../../../text/time.ts";
import type { Layout } from "../config/layout.ts";
import { encodeRecord } from "./journal.ts";
import { refillMatchTable } from "./match_rows.ts";
import { PRIVATE_FILE, PRIVATE_FOLDER, replaceFrom } from "./private_files.ts";
import { type Change, DEFAULTS } from "./schema.ts";
import { MATCHES, type Segment, segmentPath } from "./segments.ts";
import { Snapshot } from "./snapshot.ts";

const SEGMENT_BYTES = 16 << 20;
const SHORT_JOURNAL_BYTES = 1 << 20;

/** The state, for the one process that holds its lock. A change counts from the moment that the journal has it. */
export class Store {
  private databaseBytes: number;
  private matchBytes?: number;
  /** The segments as they were when the table `match` was last filled. */
  private mirrored?: string;

  private constructor(readonly state: Snapshot, private readonly layout: Layout) {
    this.databaseBytes = sizeOf(layout.database);
    if (state.journal.length === 0) this.mirrored = JSON.stringify(this.matchSegments());
  }

  /** Opens or creates the state, and clears away what a crash left. */
  static async open(layout: Layout, warn: (message: string) => void): Promise<Store> {
    ensureDir(layout.segments, PRIVATE_FOLDER);
    const store = new Store(await Snapshot.take(layout), layout);
    if (store.state.runs().length === 0) {
      store.state.apply({ state: Object.entries(DEFAULTS), runs: [[1, formatTimestamp(), ""]] });
      store.save();
    }
    store.recover(warn);
    return store;
  }

  /** Removes all state, also damaged state. That of a newer release is refused. */
  static async erase(layout: Layout): Promise<void> {
    await Snapshot.take(layout).then((state) => state.close(), (error) => {
      if (!(error instanceof DamagedDatabaseError)) throw error;
    });
    [layout.journal, layout.database, layout.segments].forEach(remove);
  }

  /** Whether `state.db` may lack something that was committed. */
  static hasJournal(layout: Layout): boolean {
    return sizeOf(layout.journal) > 0;
  }

  /** Whether the journal has grown enough to pay for a checkpoint. */
  get hasLongJournal(): boolean {
    return this.state.journal.length > Math.max(SHORT_JOURNAL_BYTES, this.databaseBytes);
  }

  /** The sizes of `state.db` and of the matches that are kept beside it. */
  sizes(): { database: number; matches: number } {
    this.matchBytes ??= this.matchSegments().reduce((sum, { length }) => sum + length, 0);
    return { database: this.databaseBytes, matches: this.matchBytes };
  }

  /** Appends to streams and makes a change, all or nothing. */
  commit(change: Change, appended: ReadonlyMap<string, Uint8Array> = new Map(), isDurable = true): void {
    const { state, layout } = this;
    let lastId = Number(state.value("last_segment"));
    const segments = [...appended].map(([stream, bytes]) => {
      const last = state.segments(stream).at(-1);
      const { id, length } = last && last.length < SEGMENT_BYTES ? last : { id: ++lastId, length: 0 };
      replaceFrom(segmentPath(layout.segments, id), length, bytes);
      return [id, stream, length + bytes.length];
    });
    const whole = segments.length === 0
      ? change
      : { ...change, segments, state: [...change.state ?? [], ["last_segment", String(lastId)]] };
    const record = encodeRecord([Number(state.value("sequence")) + 1, whole]);
    replaceFrom(layout.journal, state.journal.length, record, isDurable);
    state.journal.length += record.length;
    state.apply(whole);
    this.matchBytes = undefined;
  }

  /** Makes a change that drops segments, and then deletes their files. */
  drop(ids: readonly number[], change: Change = {}): void {
    this.commit({ ...change, droppedSegments: ids.map((id) => [id]) }, undefined, ids.length > 0);
    for (const id of ids) remove(segmentPath(this.layout.segments, id));
  }

  /** Brings `state.db` up to date, and empties the journal. */
  checkpoint(): void {
    if (this.state.journal.length === 0) return;
    const segments = JSON.stringify(this.matchSegments());
    if (this.mirrored !== segments) refillMatchTable(this.state);
    this.mirrored = segments;
    this.save();
    truncateSync(this.layout.journal);
    this.state.journal.length = 0;
  }

  private save(): void {
    saveDatabase(this.state.database, this.layout.database, { mode: PRIVATE_FILE });
    this.databaseBytes = sizeOf(this.layout.database);
  }

  private matchSegments(): Segment[] {
    return this.state.segments().filter(({ stream }) => stream.startsWith(MATCHES));
  }

  private recover(warn: (message: string) => void): void {
    const { layout, state } = this;
    if (state.journal.torn > 0) {
      warn(`${layout.journal}: its last ${state.journal.torn} bytes are incomplete; their lines are read again`);
      truncateSync(layout.journal, state.journal.length);
    }
    const lengths = new Map(state.segments().map(({ id, length }) => [segmentPath(layout.segments, id), length]));
    for (const [path, length] of lengths) {
      if (sizeOf(path) > length) truncateSync(path, length);
      if (sizeOf(path) < length) warn(`${path} has lost ${length - sizeOf(path)} bytes; their lines stay counted`);
    }
    const pathsIn = (folder: string, name: RegExp): string[] =>
      readdirSync(folder).filter((each) => name.test(each)).map((each) => join(folder, each));
    pathsIn(layout.segments, /^\d+\.tsv$/).filter((path) => !lengths.has(path)).forEach(remove);
    // A folder of such a name is another process's attempt at the lock.
    pathsIn(layout.state, /^\.tmp-/).filter(isFile).forEach(remove);
  }
}
