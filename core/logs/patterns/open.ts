import { findHome } from "../../cli/home.ts";
import { host } from "../../platform/host/mod.ts";
import { findByName, patternFolder } from "./lookup.ts";
import { findPatternFile, readRuleSet, type RuleSet } from "./rule_set.ts";

/** The rule set that a command line names, whatever its problems. The current folder has no say in the default. */
export function openRuleSet(name?: string): RuleSet {
  const places = { folder: patternFolder(findHome("lgcheckd", "logcheckd")), osid: host.osid() };
  return readRuleSet(name === undefined ? findByName("default", places)! : findPatternFile(name, places), places);
}
