import { findHome } from "../../cli/home.ts";
import { patternFolder } from "./lookup.ts";
import { findPatternFile, readRuleSet, type RuleSet } from "./rule_set.ts";

/** The rule set that a command line names, whatever its problems. */
export function openRuleSet(name: string): RuleSet {
  const places = { folder: patternFolder(findHome("lgcheckd", "logcheckd")) };
  return readRuleSet(findPatternFile(name, places), places);
}
