// The kernel's exports. One instance serves one automaton; core/regex/kernel.ts is the other side.
import { reserveAutomaton } from "./automaton";
import { reserveStates } from "./states";
import { reserveWorkLists } from "./step";

export { nodes, sets } from "./automaton";
export { resumeAt } from "./lines";
export { firstMatch, scan } from "./scan";
export { resets } from "./states";

/** Reserves all the memory that this instance will ever use. */
export function prepare(nodeCount: i32, setCount: i32, ruleCount: i32, entry: i32, wordSet: i32, states: i32): void {
  reserveAutomaton(nodeCount, setCount, ruleCount, entry, wordSet);
  reserveWorkLists();
  reserveStates(states);
}
