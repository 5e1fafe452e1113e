import { isCollected } from "../../levels.ts";
import { LineScanner } from "../../reading/line_scanner.ts";
import type { Watch } from "../config/plan.ts";
import type { OwnLog } from "../own_log.ts";
import type { EntryBuffer } from "../state/entry_buffer.ts";
import type { Ledger } from "../state/ledger.ts";
import { entryPrefix } from "../state/segments.ts";
import { NOTE } from "./source.ts";

/** Where the lines of one level go. */
interface Way {
  prefix: Uint8Array;
  buffers: EntryBuffer[];
  /** The interfaces whose queues are full. */
  refusing: string[];
}

/** The way from one source into the ledger: classifies its lines, counts and collects them, and queues their calls. */
export class Intake {
  private watches: readonly Watch[] = [];
  /** The interfaces that each level starts. */
  private routes = new Map<string, string[]>();

  /** `stored` has the JSON of what the source noted before. */
  constructor(
    readonly name: string,
    private readonly stored: Map<string, string>,
    private readonly ledger: Ledger,
    private readonly log: OwnLog,
  ) {}

  /** Whether reading must wait for a commit. */
  get isFull(): boolean {
    return this.ledger.isFull;
  }

  /** Sets the logfile lines that name this source. The first gives the patterns, and each adds its interfaces. */
  configure(watches: readonly Watch[]): void {
    if (watches.length === this.watches.length && watches.every((watch, at) => watch === this.watches[at])) return;
    this.watches = watches;
    const interfacesOf = (level: string): string[] =>
      watches.filter(({ levels }) => levels.length > 0 ? levels.includes(level) : isCollected(level))
        .flatMap(({ interfaces }) => interfaces);
    const { levels } = watches[0].classifier.ruleSet;
    this.routes = new Map(levels.map((level) => [level, [...new Set(interfacesOf(level))]]));
  }

  /** Takes whole lines. The caller notes the position after them before it waits for anything. */
  take(lines: Uint8Array): void {
    const { ledger } = this;
    const { classifier } = this.watches[0];
    const [id, time, tally] = [ledger.idOf(this.name), Math.floor(Date.now() / 1000), classifier.newTally()];
    const ways: Way[] = [];
    const scanner = new LineScanner(classifier.matcher, ({ count, rules, raw: { memory, starts, ends } }) => {
      for (let index = 0; index < count; index++) {
        const verdict = rules[index];
        if (tally[verdict]++ === 0) ways[verdict] = this.wayOf(classifier.levelOf[verdict], id, time);
        const { prefix, buffers } = ways[verdict];
        for (let at = 0; at < buffers.length; at++) buffers[at].add(prefix, memory, starts[index], ends[index]);
      }
    });
    scanner.push(lines);
    ways.forEach(({ refusing }, verdict) => {
      ledger.count(id, classifier.levelOf[verdict], tally[verdict]);
      for (const name of refusing) {
        ledger.countDropped(name, tally[verdict]);
        this.warn(`interface ${name}: its queue is full; further calls are counted and dropped`);
      }
    });
    if (scanner.cutLines > 0) this.warn(`${this.name}: lines longer than 1 MiB are cut to that length`);
    this.note(NOTE.lastLine, time);
  }

  /** What was last noted under a key. */
  noted<T>(key: string): T | undefined {
    return JSON.parse(this.stored.get(key) ?? "null") ?? undefined;
  }

  note(key: string, value: unknown): void {
    const json = JSON.stringify(value ?? null);
    if (json === (this.stored.get(key) ?? "null")) return;
    this.stored.set(key, json);
    this.ledger.note(this.name, key, json);
  }

  setExists(exists: boolean): void {
    if (exists) this.ledger.idOf(this.name);
    this.note(NOTE.missing, exists ? undefined : this.noted(NOTE.missing) ?? Math.floor(Date.now() / 1000));
  }

  /** Records why the source cannot be read, or that it can. Only a change is logged. */
  setProblem(problem: string | undefined): void {
    if (problem === undefined && (this.stored.get(NOTE.problem) ?? "null") === "null") return;
    const key = `read ${this.name}`;
    if (problem === undefined) this.log.mended(key, `${this.name} can be read again`);
    else this.log.trouble(key, `cannot read ${this.name}: ${problem}`);
    this.note(NOTE.problem, problem);
  }

  readonly warn = (message: string): void => this.log.warnOnce(message);

  private wayOf(level: string, logfile: number, time: number): Way {
    const { ledger } = this;
    const interfaces = ledger.startsInterfaces ? this.routes.get(level)! : [];
    const kept = ledger.collects && isCollected(level) ? [ledger.matches()] : [];
    return {
      prefix: entryPrefix(time, logfile, level),
      buffers: [...kept, ...interfaces.flatMap((name) => ledger.calls(name) ?? [])],
      refusing: interfaces.filter((name) => !ledger.calls(name)),
    };
  }
}
