import { WORD_CHARACTER } from "./character_set.ts";
import {
  ACCEPT,
  ARGUMENT,
  ASSERT,
  CHARACTER,
  EDGE,
  FORK,
  KIND,
  NEXT,
  NODE_FIELDS,
  OTHER,
  REPEAT_GROUP,
  SAVE,
  SET,
  WORD,
} from "./layout.ts";
import { DEAD_END, Nodes } from "./nodes.ts";
import type { Pattern } from "./syntax.ts";

const STEPS_A_LINE = 100_000;
const STEPS_A_CHARACTER = 20;
/** Most lines are decided within this many steps, so only after them is it worth remembering what was tried. */
const CAREFREE_STEPS = 2000;
const UNSET = -1;

/** The start and end of each tracked group, and the forks that were tried with them, by node and position. */
interface Captures {
  saved: readonly number[];
  tried: Set<number>;
}

/** A way through the pattern that is still to be tried. */
interface Attempt {
  node: number;
  at: number;
  captures: Captures;
}

/** Matches one pattern with back-references, which no finite automaton can, within a number of steps. */
export class Backtracker {
  private readonly nodes: Nodes;
  private readonly entry: number;

  constructor(private readonly pattern: Pattern) {
    this.nodes = new Nodes(pattern.referencedGroups);
    this.entry = this.nodes.addBranches(pattern.branches, this.nodes.add(ACCEPT, 0, DEAD_END));
  }

  /** Whether the pattern matches somewhere in a line; undefined when the steps run out. */
  matches(text: string): boolean | undefined {
    const line = codePointsOf(text);
    const { fields, sets } = this.nodes;
    const known = new Map<string, Captures>();
    const capturesOf = (saved: readonly number[]): Captures => {
      const key = saved.join();
      if (!known.has(key)) known.set(key, { saved, tried: new Set() });
      return known.get(key)!;
    };
    const unset = capturesOf(this.pattern.referencedGroups.flatMap(() => [UNSET, UNSET]));
    const pending: Attempt[] = [];
    let steps = STEPS_A_LINE + STEPS_A_CHARACTER * line.length;
    const remembersBelow = steps - CAREFREE_STEPS;

    for (let start = 0; start <= line.length || pending.length > 0;) {
      let { node, at, captures } = pending.pop() ?? { node: this.entry, at: start++, captures: unset };
      for (let isAlive = true; isAlive; node = fields[node * NODE_FIELDS + NEXT]) {
        if (--steps < 0) return undefined;
        const argument = fields[node * NODE_FIELDS + ARGUMENT];
        switch (fields[node * NODE_FIELDS + KIND]) {
          case ACCEPT:
            return true;
          case CHARACTER:
            isAlive = line[at++] === argument;
            break;
          case SET:
            isAlive = at < line.length && sets[argument].has(line[at++]);
            break;
          case ASSERT:
            isAlive = (argument >> (3 * sideOf(line[at - 1]) + sideOf(line[at])) & 1) === 1;
            break;
          case FORK:
            // Never trying a fork twice in the same situation also ends loops that take nothing.
            isAlive = steps >= remembersBelow ||
              captures.tried.size < captures.tried.add(node * (line.length + 1) + at).size;
            if (isAlive) pending.push({ node: argument, at, captures });
            break;
          case SAVE:
            captures = capturesOf(captures.saved.with(argument, at));
            break;
          case REPEAT_GROUP: {
            const { saved } = captures;
            const length = saved[argument + 1] - saved[argument];
            const same = this.commonLength(line, saved[argument], at, length);
            isAlive = saved[argument + 1] !== UNSET && same === length;
            steps -= same;
            at += same;
            break;
          }
          default:
            isAlive = false;
        }
      }
    }
    return false;
  }

  private commonLength(line: Int32Array, first: number, second: number, most: number): number {
    const fold = (code: number): string => String.fromCodePoint(code).toLowerCase();
    let length = 0;
    for (; length < most && second + length < line.length; length++) {
      const [a, b] = [line[first + length], line[second + length]];
      if (a !== b && !(this.pattern.ignoreCase && fold(a) === fold(b))) break;
    }
    return length;
  }
}

function codePointsOf(text: string): Int32Array {
  const codes = new Int32Array(text.length);
  let count = 0;
  for (let at = 0; at < text.length; at += codes[count++] > 0xffff ? 2 : 1) codes[count] = text.codePointAt(at)!;
  return codes.subarray(0, count);
}

function sideOf(codePoint: number | undefined): number {
  return codePoint === undefined ? EDGE : WORD_CHARACTER.has(codePoint) ? WORD : OTHER;
}
