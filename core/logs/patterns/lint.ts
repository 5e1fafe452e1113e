import { isCatchAll } from "../../regex/analysis.ts";
import { pointAt } from "../../regex/pattern_error.ts";
import type { Problem, Rule, RuleSet } from "./rule_set.ts";

/** All that is wrong or surprising in a rule set, in the order of its files and lines. */
export function lint({ rules, problems, sources }: RuleSet): Problem[] {
  const found = [...problems];
  const firstUse = new Map<string, Rule>();
  let catchAll: Rule | undefined;

  for (const rule of rules) {
    const { file, line, source, pattern } = rule;
    const report = (severity: Problem["severity"], message: string) => found.push({ file, line, severity, message });
    const placeOf = (other: Rule): string => other.file === file ? `line ${other.line}` : `${other.file}:${other.line}`;
    const earlier = firstUse.get(source);
    if (earlier) report("warning", `duplicate of ${placeOf(earlier)}, which makes these lines ${earlier.level}`);
    else if (catchAll) report("warning", `never reached: the catch-all at ${placeOf(catchAll)} matches first`);
    for (const offset of pattern.ambiguousPluses) {
      const advice = "' + ' matches a plus sign or several blanks, where grep takes only the blanks; write \\+ or [ ]+";
      report("note", `${advice}\n${pointAt(source, offset)}`);
    }
    const perlish = /(?<![\\[])\\[dD]|\(\?[:i]/.exec(source);
    if (perlish) report("warning", `egrep does not have Perl's ${perlish[0]}\n${pointAt(source, perlish.index)}`);
    if (!earlier) firstUse.set(source, rule);
    if (!catchAll && isCatchAll(pattern)) catchAll = rule;
  }

  const fileOrder = (problem: Problem): number => sources.findIndex(({ name }) => name === problem.file);
  return found.sort((a, b) => fileOrder(a) - fileOrder(b) || a.line - b.line);
}
