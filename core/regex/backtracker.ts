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
const UNSET = -1;

/** A way through the pattern that is still to be tried. `saved` has the start and end of each tracked group. */
interface Attempt {
  node: number;
  at: number;
  saved: readonly number[];
}

/** Matches one pattern with back-references, which no finite automaton can, within a number of steps. */
export class Backtracker {
  private readonly nodes: Nodes;
  private readonly entry: number;

  constructor(private readonly pattern: Pattern) {
    this.nodes = new Nodes(pattern.referencedGroups);
    this.entry = this.nodes.addBranches(pattern.branches, this.nodes.add(ACCEPT, 0, DEAD_END));
  }

  /** Whether the pattern matches somewhere in a line of code points; undefined when the steps run out. */
  matches(line: readonly number[]): boolean | undefined {
    const { fields, sets } = this.nodes;
    const unset = this.pattern.referencedGroups.flatMap(() => [UNSET, UNSET]);
    const pending: Attempt[] = [];
    // Never trying a fork twice in the same situation also ends loops that take nothing.
    const tried = new Set<string>();
    let steps = STEPS_A_LINE + STEPS_A_CHARACTER * line.length;

    for (let start = 0; start <= line.length || pending.length > 0;) {
      let { node, at, saved } = pending.pop() ?? { node: this.entry, at: start++, saved: unset };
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
            isAlive = tried.size < tried.add(`${node} ${at} ${saved}`).size;
            if (isAlive) pending.push({ node: argument, at, saved });
            break;
          case SAVE:
            saved = saved.with(argument, at);
            break;
          case REPEAT_GROUP: {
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

  private commonLength(line: readonly number[], first: number, second: number, most: number): number {
    const fold = (code: number): string => String.fromCodePoint(code).toLowerCase();
    let length = 0;
    for (; length < most && second + length < line.length; length++) {
      const [a, b] = [line[first + length], line[second + length]];
      if (a !== b && !(this.pattern.ignoreCase && fold(a) === fold(b))) break;
    }
    return length;
  }
}

function sideOf(codePoint: number | undefined): number {
  return codePoint === undefined ? EDGE : WORD_CHARACTER.has(codePoint) ? WORD : OTHER;
}
