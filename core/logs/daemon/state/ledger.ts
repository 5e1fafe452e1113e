import type { SqlValue } from "../../../store/database.ts";
import { EntryBuffer } from "./entry_buffer.ts";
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
  private readonly streams = new Map<string, EntryBuffer>();
  private readonly queueBytes = new Map<string, number>();

  constructor(private readonly store: Store) {
    this.ids = new Map([...store.state.logfiles()].map(([id, name]) => [name, id]));
  }

  get isEmpty(): boolean {
    const parts = [this.counts, this.notes, this.forgotten, this.values];
    return this.newLogfiles.length === 0 && this.filledStreams().length === 0 && parts.every(({ size }) => size === 0);
  }

  get isFull(): boolean {
    return this.filledStreams().reduce((sum, [, { length }]) => sum + length, 0) >= FULL_BYTES;
  }

  get hasCalls(): boolean {
    return this.filledStreams().some(([stream]) => stream.startsWith(CALLS));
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

  /** Where the matches of the active run go, until the next commit. */
  matches(): EntryBuffer {
    return this.bufferOf(MATCHES + this.store.state.activeRun);
  }

  /** Where an interface's calls go, until the next commit. Undefined while its queue is full. */
  calls(name: string): EntryBuffer | undefined {
    const stream = CALLS + name;
    if (!this.queueBytes.has(stream)) {
      const waiting = this.store.state.segments(stream).reduce((sum, each) => sum + each.length - each.consumed, 0);
      this.queueBytes.set(stream, waiting);
    }
    return this.queueBytes.get(stream)! < MAX_QUEUE_BYTES ? this.bufferOf(stream) : undefined;
  }

  /** Counts calls that a full queue turned away. */
  countDropped(name: string, calls: number): void {
    const dropped = new Map<string, number>(Object.entries(JSON.parse(this.value("dropped_calls"))));
    this.set("dropped_calls", JSON.stringify(Object.fromEntries(dropped.set(name, (dropped.get(name) ?? 0) + calls))));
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
    }, new Map(this.filledStreams().map(([stream, { bytes }]) => [stream, bytes])));
    for (const part of [this.counts, this.notes, this.forgotten, this.values, this.queueBytes]) part.clear();
    this.newLogfiles = [];
    for (const [stream, buffer] of this.streams) {
      if (buffer.length === 0) this.streams.delete(stream);
      buffer.length = 0;
    }
  }

  private filledStreams(): [string, EntryBuffer][] {
    return [...this.streams].filter(([, { length }]) => length > 0);
  }

  private bufferOf(stream: string): EntryBuffer {
    if (!this.streams.has(stream)) this.streams.set(stream, new EntryBuffer());
    return this.streams.get(stream)!;
  }
}
