// The nondeterministic automaton that the host compiled, and a reusable way to mark its nodes.
import { NO_SET, NODE_FIELDS, OTHER, SET_WORDS, WORD } from "../core/regex/layout";
import { setHas } from "./host";
import { reserve } from "./memory";

export let nodes: usize = 0;
export let sets: usize = 0;
export let nodeCount = 0;
export let ruleCount = 0;
export let entryNode = 0;
let wordSet = NO_SET;
let marks: usize = 0;
let generation = 0;

/** Makes room for an automaton, which the host then copies to `nodes` and `sets`. */
export function reserveAutomaton(nodeTotal: i32, setTotal: i32, ruleTotal: i32, entry: i32, words: i32): void {
  nodeCount = nodeTotal;
  ruleCount = ruleTotal;
  entryNode = entry;
  wordSet = words;
  nodes = reserve(nodeTotal * NODE_FIELDS * 4);
  sets = reserve(setTotal * SET_WORDS * 4);
  marks = reserve(nodeTotal * 4);
}

export function field(node: i32, index: i32): i32 {
  return load<i32>(nodes + (node * NODE_FIELDS + index) * 4);
}

export function isInSet(set: i32, character: i32): bool {
  if (character >= 0x80) return setHas(set, character);
  return ((load<u32>(sets + (set * SET_WORDS + (character >> 5)) * 4) >> character) & 1) != 0;
}

/** `WORD` or `OTHER`. Where no pattern cares, all are `OTHER`, which halves the states. */
export function sideOf(character: i32): i32 {
  return wordSet != NO_SET && isInSet(wordSet, character) ? WORD : OTHER;
}

export function clearMarks(): void {
  if (++generation != 0) return;
  memory.fill(marks, 0, nodeCount * 4);
  generation = 1;
}

export function isMarked(node: i32): bool {
  return load<i32>(marks + node * 4) == generation;
}

/** Marks a node, and tells whether that was new. */
export function mark(node: i32): bool {
  if (isMarked(node)) return false;
  store<i32>(marks + node * 4, generation);
  return true;
}
