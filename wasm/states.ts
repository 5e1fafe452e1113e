// The cache of deterministic states. A state is the address of its row: for each column, the state that follows.
//
// - State 0 means "not known yet". Its row is the zeroed start of memory, so it leads only to itself.
// - A decided state has its line's verdict and also leads only to itself. These lie below `firstOpenState`.
// - Characters that share a column (see columns.ts) go through a small table of recent transitions.
//
// When the cache is full it is emptied, so one character never costs more than one pass over the automaton.
import { isMarked, nodeCount, ruleCount } from "./automaton";
import { columnOf, isShared } from "./columns";
import { reserve } from "./memory";
import { storeFourTimes } from "./vectors";

export const UNKNOWN: usize = 0;

/** Rows are an odd number of cache lines apart, so that their busy parts spread over the processor's cache. */
const ROW_BYTES = 7 * 64;
const WIDE_SLOTS = 1 << 15;

// After its transitions, a row has these fields.
/** The first rule that has matched so far, or `ruleCount`. */
export const BEST = 416;
/** Rules before this one are passed over. */
export const FLOOR = 420;
/** The side that the previous character was on. */
export const BEFORE = 424;
/** The address and the length of the list of the automaton's nodes that the state stands for. */
export const MEMBERS = 428;
export const MEMBER_COUNT = 432;
const SAME_BUCKET = 436;

// A transition on a character that has no column of its own.
const WIDE_FROM = 0;
const WIDE_CHARACTER = 4;
const WIDE_TO = 8;
const WIDE_BYTES = 12;

export let firstOpenState: usize = 0;
/** How often the cache was emptied. A state from before that is void. */
export let resets = 0;

let capacity = 0;
let openCount = 0;
let decidedCount = 0;
let decidedByRule: usize = 0;
let buckets: usize = 0;
let bucketMask = 0;
let memberStore: usize = 0;
let memberCapacity = 0;
let membersUsed = 0;
let wideTransitions: usize = 0;
let hasWideTransitions = false;

/** Makes room for this many states. */
export function reserveStates(states: i32): void {
  capacity = states;
  const decidedBytes = min(states, ruleCount + 1) * ROW_BYTES;
  firstOpenState = reserve(decidedBytes + states * ROW_BYTES) + decidedBytes;
  decidedByRule = reserve((ruleCount + 1) * 4);
  bucketMask = (1 << (32 - clz(states))) - 1;
  buckets = reserve((bucketMask + 1) * 4);
  memberCapacity = nodeCount + states * 32;
  memberStore = reserve(memberCapacity * 4);
  wideTransitions = reserve(WIDE_SLOTS * WIDE_BYTES);
}

/** The state for lines whose verdict is `rule`. */
export function decidedState(rule: i32): usize {
  const slot = decidedByRule + rule * 4;
  if (load<usize>(slot) != UNKNOWN) return load<usize>(slot);
  if (openCount + decidedCount == capacity) reset();
  const state = firstOpenState - ++decidedCount * ROW_BYTES;
  for (let at = 0; at < BEST; at += 16) storeFourTimes(state + at, <i32> state);
  store<i32>(state, rule, BEST);
  store<usize>(slot, state);
  return state;
}

/** The state for the nodes listed at `members`, which must be exactly the marked ones. */
export function openState(members: usize, count: i32, best: i32, floor: i32, before: i32): usize {
  // A sum does not depend on the order of the members, so they need no sorting.
  let hash = scramble(best * 3 + before) ^ floor;
  for (let at = 0; at < count; at++) hash += scramble(load<i32>(members + at * 4));
  const bucket = buckets + (hash & bucketMask) * 4;
  for (let state = load<usize>(bucket); state != UNKNOWN; state = load<usize>(state, SAME_BUCKET)) {
    const isAlike = load<i32>(state, MEMBER_COUNT) == count && load<i32>(state, BEST) == best &&
      load<i32>(state, FLOOR) == floor && load<i32>(state, BEFORE) == before;
    if (isAlike && areAllMarked(load<usize>(state, MEMBERS), count)) return state;
  }

  if (openCount + decidedCount == capacity || membersUsed + count > memberCapacity) reset();
  const state = firstOpenState + openCount++ * ROW_BYTES;
  const copy = memberStore + membersUsed * 4;
  store<i32>(state, best, BEST);
  store<i32>(state, floor, FLOOR);
  store<i32>(state, before, BEFORE);
  store<usize>(state, copy, MEMBERS);
  store<i32>(state, count, MEMBER_COUNT);
  store<usize>(state, load<usize>(bucket), SAME_BUCKET);
  store<usize>(bucket, state);
  memory.copy(copy, members, count * 4);
  membersUsed += count;
  return state;
}

export function knownTransition(from: usize, character: i32): usize {
  const column = columnOf(character);
  if (!isShared(column)) return load<usize>(from + column * 4);
  const entry = wideSlot(from, character);
  const isSame = load<usize>(entry, WIDE_FROM) == from && load<i32>(entry, WIDE_CHARACTER) == character;
  return isSame ? load<usize>(entry, WIDE_TO) : UNKNOWN;
}

export function rememberTransition(from: usize, character: i32, to: usize): void {
  const column = columnOf(character);
  if (!isShared(column)) {
    store<usize>(from + column * 4, to);
    return;
  }
  const entry = wideSlot(from, character);
  store<usize>(entry, from, WIDE_FROM);
  store<i32>(entry, character, WIDE_CHARACTER);
  store<usize>(entry, to, WIDE_TO);
  hasWideTransitions = true;
}

function wideSlot(from: usize, character: i32): usize {
  const slot = (scramble(<i32> from) + character) & (WIDE_SLOTS - 1);
  return wideTransitions + slot * WIDE_BYTES;
}

function areAllMarked(members: usize, count: i32): bool {
  for (let at = 0; at < count; at++) {
    if (!isMarked(load<i32>(members + at * 4))) return false;
  }
  return true;
}

function scramble(value: i32): i32 {
  const product = value * 0x2c1b3c6d;
  return (product ^ (product >>> 15)) * 0x297a2d39 >>> 8;
}

function reset(): void {
  memory.fill(firstOpenState, 0, openCount * ROW_BYTES);
  memory.fill(decidedByRule, 0, (ruleCount + 1) * 4);
  memory.fill(buckets, 0, (bucketMask + 1) * 4);
  if (hasWideTransitions) memory.fill(wideTransitions, 0, WIDE_SLOTS * WIDE_BYTES);
  hasWideTransitions = false;
  openCount = decidedCount = membersUsed = 0;
  resets++;
}
