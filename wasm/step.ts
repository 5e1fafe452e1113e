// The subset construction, one transition at a time.
import { ACCEPT, ARGUMENT, ASSERT, CHARACTER, EDGE, FIRST_RULE, FORK, KIND, NEXT, SET } from "../core/regex/layout";
import { clearMarks, entryNode, field, isInSet, mark, nodeCount, ruleCount, sideOf } from "./automaton";
import { reserve } from "./memory";
import {
  BEFORE,
  BEST,
  decidedState,
  FLOOR,
  MEMBER_COUNT,
  MEMBERS,
  openState,
  rememberTransition,
  resets,
} from "./states";

export const NEWLINE = 0x0a;

let pending: usize = 0;
let pendingCount = 0;
let reached: usize = 0;

export function reserveWorkLists(): void {
  pending = reserve(nodeCount * 4);
  reached = reserve(nodeCount * 4);
}

/** The state at the start of a line, for the rules from `floor` on. */
export function startState(floor: i32): usize {
  clearMarks();
  mark(entryNode);
  store<i32>(reached, entryNode);
  return openState(reached, 1, ruleCount, floor, EDGE);
}

/** Works out, and remembers, the state that follows an open one. A newline always leads to a decided state. */
export function step(state: usize, character: i32): usize {
  const floor = load<i32>(state, FLOOR);
  const after = character == NEWLINE ? EDGE : sideOf(character);
  const context = 1 << (3 * load<i32>(state, BEFORE) + after);
  let best = load<i32>(state, BEST);
  let count = 0;

  // Assertions need the next character, so the nodes that take none are followed only now.
  clearMarks();
  const members = load<usize>(state, MEMBERS);
  for (let at = load<i32>(state, MEMBER_COUNT) - 1; at >= 0; at--) visit(load<i32>(members + at * 4));
  while (pendingCount > 0) {
    const node = load<i32>(pending + --pendingCount * 4);
    const kind = field(node, KIND);
    const argument = field(node, ARGUMENT);
    if (kind == CHARACTER ? argument == character : kind == SET && isInSet(argument, character)) {
      store<i32>(reached + count++ * 4, field(node, NEXT));
    } else if (kind == FORK) {
      visit(argument);
      visit(field(node, NEXT));
    } else if (kind == ASSERT && (argument & context) != 0) {
      visit(field(node, NEXT));
    } else if (kind == ACCEPT && argument >= floor) {
      best = min(best, argument);
    }
  }

  count = character == NEWLINE ? 0 : keepUseful(count, best);
  const resetsBefore = resets;
  const next = count == 0 ? decidedState(best) : openState(reached, count, best, floor, after);
  if (resets == resetsBefore) rememberTransition(state, character, next);
  return next;
}

function visit(node: i32): void {
  if (mark(node)) store<i32>(pending + pendingCount++ * 4, node);
}

/** Drops repeats from `reached`, and the nodes that cannot beat `best`. Those that stay are marked. */
function keepUseful(count: i32, best: i32): i32 {
  let kept = 0;
  clearMarks();
  for (let at = 0; at < count; at++) {
    const node = load<i32>(reached + at * 4);
    if (field(node, FIRST_RULE) < best && mark(node)) store<i32>(reached + kept++ * 4, node);
  }
  return kept;
}
