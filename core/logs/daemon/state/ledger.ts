import { Buffer } from "node:buffer";
import type { SqlValue } from "../../../store/database.ts";
import { CALLS, MATCHES } from "./segments.ts";
import type { StateKey } from "./schema.ts";
import type { Store } from "./store.ts";

/** Reading waits for a commit once this much is held, which bounds memory. */
const FULL_BYTES = 4 << 20;
/** An interface whose queue is this long gets no more calls. */
const MAX_QUEUE_BYTES = 256 << 20;

/**
 * What was read since the last commit. A reader adds lines and the position after them without waiting in between,
 * so a commit at any moment has both or neither. A commit that fails keeps everything, to be tried again.
 */
export class Ledger {
  /** How many lines were ever added. */
  lines = 0;
  private readonly ids: Map<string, number>;
  private newLogfiles: SqlValue[][] = [];
  private readonly counts = new Map<number, Map<string, number>>();
  private readonly notes = new Map<string, Map<string, string>>();
  private readonly forgotten = new Set<string>();
  private readonly values = new Map<StateKey, string>();
  private readonly streams = new Map<string, Buffer[]>();
  private readonly queueBytes = new Map<string, number>();
  private bytes = 0;

  constructor(private readonly store: Store) {
    this.ids = new Map([...store.state.logfiles()].map(([id, name]) => [name, id]));
  }

  get isEmpty(): boolean {
    const parts = [this.counts, this.notes, this.forgotten, this.values, this.streams];
    return this.newLogfiles.length === 0 && parts.every(({ size }) => size === 0);
  }

  get isFull(): boolean {
    return this.bytes >= FULL_BYTES;
  }

  get hasCalls(): boolean {
    return [...this.streams.keys()].some((stream) => stream.startsWith(CALLS));
  }

  /** Whether matched lines are kept. */
  get collects(): boolean {
    return this.store.state.value("collection") === "enabled" && this.store.state.value("suspended") === "no";
  }

  get startsInterfaces(): boolean {
    return this.store.state.value("interfacestart") === "enabled";
  }

  /** A value of the table `state`, as it will be after the next commit. */
  value(key: StateKey): string {
    return this.values.get(key) ?? this.store.state.value(key);
  }

  set(key: StateKey, value: string): void {
    if (value !== this.value(key)) this.values.set(key, value);
  }

  /** The id of a logfile, which from now on has existed. */
  idOf(name: string): number {
    if (!this.ids.has(name)) {
      this.ids.set(name, this.ids.size + 1);
      this.newLogfiles.push([this.ids.size, name]);
    }
    return this.ids.get(name)!;
  }

  count(logfile: number, level: string, lines: number): void {
    const levels = this.counts.get(logfile) ?? new Map<string, number>();
    this.counts.set(logfile, levels.set(level, (levels.get(level) ?? 0) + lines));
    this.lines += lines;
  }

  /** Keeps a value for a source. */
  note(name: string, key: string, json: string): void {
    this.forgotten.delete(name);
    this.notes.set(name, (this.notes.get(name) ?? new Map<string, string>()).set(key, json));
  }

  /** Drops all that a source noted. */
  forget(name: string): void {
    this.notes.delete(name);
    this.forgotten.add(name);
  }

  /** Adds entries to the matches of the active run. */
  collect(entries: string): void {
    this.append(MATCHES + this.store.state.activeRun, entries);
  }

  /** Adds entries to an interface's queue. False means that it is full, and that they were only counted. */
  call(name: string, entries: string): boolean {
    const stream = CALLS + name;
    if (!this.queueBytes.has(stream)) {
      const waiting = this.store.state.segments(stream).reduce((sum, each) => sum + each.length - each.consumed, 0);
      this.queueBytes.set(stream, waiting);
    }
    if (this.queueBytes.get(stream)! < MAX_QUEUE_BYTES) {
      this.append(stream, entries);
      return true;
    }
    const dropped: Record<string, number> = JSON.parse(this.value("dropped_calls"));
    const total = (dropped[name] ?? 0) + entries.split("\n").length - 1;
    this.set("dropped_calls", JSON.stringify({ ...dropped, [name]: total }));
    return false;
  }

  commit(): void {
    if (this.isEmpty) return;
    const run = this.store.state.activeRun;
    this.store.commit({
      state: [...this.values],
      logfiles: this.newLogfiles,
      counts: [...this.counts].flatMap(([id, levels]) => [...levels].map((counted) => [run, id, ...counted])),
      sources: [...this.notes].flatMap(([name, notes]) => [...notes].map((note) => [name, ...note])),
      forgottenSources: [...this.forgotten].map((name) => [name]),
    }, new Map([...this.streams].map(([stream, parts]) => [stream, Buffer.concat(parts)])));
    for (const part of [this.counts, this.notes, this.forgotten, this.values, this.streams, this.queueBytes]) {
      part.clear();
    }
    this.newLogfiles = [];
    this.bytes = 0;
  }

  private append(stream: string, entries: string): void {
    const bytes = Buffer.from(entries);
    if (!this.streams.has(stream)) this.streams.set(stream, []);
    this.streams.get(stream)!.push(bytes);
    this.bytes += bytes.length;
  }
}
