import { Buffer } from "node:buffer";
import { decodeLine } from "../text/decode.ts";
import { type Automaton, buildAutomaton } from "./automaton.ts";
import { Backtracker } from "./backtracker.ts";
import { type Kernel, loadKernel } from "./kernel.ts";
import { BATCH_LINES, INPUT, INPUT_BYTES, LINE_ENDS, LINE_RULES, LINE_STARTS } from "./layout.ts";
import type { Pattern } from "./syntax.ts";

/** Enough for two thousand long patterns that all get matches. A state takes about 500 bytes, once it is used. */
const MOST_STATES = 100_000;

/** Few patterns get a small cache: the collector counts even untouched memory, and lets garbage grow to match. */
function cacheSizeFor({ nodes }: Automaton): number {
  return Math.min(MOST_STATES, 8192 + 4 * nodes.count);
}

/** How a `Matcher` works. */
export interface MatcherOptions {
  /** At least 2. Fewer states give the same verdicts, more slowly. */
  cachedStates?: number;
  /** Told of a pattern whose back-references took too many steps on a line. It then counts as not matching. */
  onGiveUp?: (rule: number) => void;
}

/** The lines of one scan. They are valid until the next. */
export interface Batch {
  count: number;
  /** For each line, the index of the first pattern that matches it, or the number of patterns. */
  rules: Int32Array;
  /** A line without its ending. */
  text(index: number): string;
  /** The same lines as they were read: each is `memory` from its start to its end. */
  raw: { memory: Buffer; starts: Int32Array; ends: Int32Array };
}

/** Finds the first of many patterns that matches each line, in one pass over the bytes. */
export class Matcher {
  /** Where the caller puts the bytes to scan. Scanning overwrites the CR of line endings. */
  readonly input: Uint8Array;
  private readonly kernel: Kernel;
  private readonly starts: Int32Array;
  private readonly batch: Batch;
  private readonly backtrackers = new Map<number, Backtracker>();
  /** For each verdict, 1 if it is only a candidate that a backtracker must confirm. */
  private readonly needsCheck: Uint8Array;

  constructor(patterns: readonly Pattern[], private readonly options: MatcherOptions = {}) {
    const automaton = buildAutomaton(patterns);
    this.kernel = loadKernel(automaton, options.cachedStates ?? cacheSizeFor(automaton));
    const { buffer } = this.kernel.memory;
    const [starts, ends, rules] = [LINE_STARTS, LINE_ENDS, LINE_RULES]
      .map((address) => new Int32Array(buffer, address, BATCH_LINES));
    const memory = Buffer.from(buffer);
    this.input = new Uint8Array(buffer, INPUT, INPUT_BYTES);
    this.starts = starts;
    this.batch = {
      count: 0,
      rules,
      raw: { memory, starts, ends },
      text: (index) => decodeLine(memory, starts[index], ends[index]),
    };
    this.needsCheck = new Uint8Array(patterns.length + 1);
    patterns.forEach((pattern, rule) => {
      if (pattern.referencedGroups.length === 0) return;
      this.backtrackers.set(rule, new Backtracker(pattern));
      this.needsCheck[rule] = 1;
    });
  }

  /** How often the cache of states was full and had to be emptied. */
  get cacheResets(): number {
    return this.kernel.resets.value;
  }

  /** Passes on the complete lines in the first `length` bytes of `input`, and returns how many bytes they took. */
  scan(length: number, receive: (batch: Batch) => void): number {
    const { kernel, batch } = this;
    for (let from = INPUT;; from = kernel.resumeAt.value) {
      batch.count = kernel.scan(from, INPUT + length);
      if (batch.count === 0) return from - INPUT;
      if (this.backtrackers.size > 0) this.confirmCandidates();
      receive(batch);
    }
  }

  private confirmCandidates(): void {
    const { batch: { count, rules }, needsCheck } = this;
    for (let index = 0; index < count; index++) {
      while (needsCheck[rules[index]] === 1 && !this.confirms(rules[index], index)) {
        rules[index] = this.kernel.firstMatch(this.starts[index], rules[index] + 1);
      }
    }
  }

  private confirms(rule: number, index: number): boolean {
    const verdict = this.backtrackers.get(rule)!.matches(this.batch.text(index));
    if (verdict === undefined) this.options.onGiveUp?.(rule);
    return verdict ?? false;
  }
}
