import { Matcher } from "../regex/matcher.ts";
import { IGNORED, isCollected } from "./levels.ts";
import type { RuleSet } from "./patterns/rule_set.ts";

/** A rule set, ready to scan. A line's verdict is the index of its rule, or the number of rules for `IGNORED`. */
export class Classifier {
  readonly matcher: Matcher;
  /** The level of each verdict. */
  readonly levelOf: readonly string[];
  /** For each verdict, 1 if its lines go into a report. */
  readonly collects: Uint8Array;

  /** `warn` hears once of each pattern whose back-references ran out of steps. */
  constructor(readonly ruleSet: RuleSet, warn: (message: string) => void) {
    const { rules } = ruleSet;
    const warned = new Set<number>();
    this.matcher = new Matcher(rules.map(({ pattern }) => pattern), {
      onGiveUp(index) {
        if (warned.has(index)) return;
        warned.add(index);
        const { file, line } = rules[index];
        warn(`${file}:${line}: the back-references need too many steps on some lines, which count as not matching`);
      },
    });
    this.levelOf = [...rules.map(({ level }) => level), IGNORED];
    this.collects = Uint8Array.from(this.levelOf, (level) => Number(isCollected(level)));
  }

  /** A zeroed count for each verdict. */
  newTally(): Float64Array {
    return new Float64Array(this.levelOf.length);
  }

  /** A tally summed up by level, in the order of the rule set's levels. */
  countsByLevel(tally: Float64Array): Record<string, number> {
    const counts = Object.fromEntries(this.ruleSet.levels.map((level) => [level, 0]));
    tally.forEach((count, verdict) => counts[this.levelOf[verdict]] += count);
    return counts;
  }
}

/** Adds the verdicts of a batch to a tally. */
export function addToTally(tally: Float64Array, { count, rules }: { count: number; rules: Int32Array }): void {
  for (let index = 0; index < count; index++) tally[rules[index]]++;
}
