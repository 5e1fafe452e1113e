// Finds the first matching rule of each line: quickly where the cache knows the way, carefully where it does not.
import { LINE_RULES, LINE_STARTS } from "../core/regex/layout";
import { strayCharacter } from "./host";
import { splitLines } from "./lines";
import { BEST, firstOpenState, knownTransition, UNKNOWN } from "./states";
import { startState, step } from "./step";
import { decodeSequence, sequenceLength } from "./utf8";

const LANES = 4;
const STRIDE = 8;
const UNDECIDED = -1;

/** Classifies the next batch of complete lines into `LINE_RULES`, and returns how many there are. */
export function scan(from: usize, to: usize): i32 {
  const count = splitLines(from, to);
  const end = <usize> count * 4;
  memory.fill(LINE_RULES, 0, end);
  if (count > LANES) race(startState(0), end);
  // All verdicts are read first, because the careful pass may empty the cache.
  for (let slot: usize = 0; slot < end; slot += 4) {
    const state = load<usize>(slot, LINE_RULES);
    store<i32>(slot, state != UNKNOWN && state < firstOpenState ? load<i32>(state, BEST) : UNDECIDED, LINE_RULES);
  }
  for (let slot: usize = 0; slot < end; slot += 4) {
    if (load<i32>(slot, LINE_RULES) != UNDECIDED) continue;
    store<i32>(slot, firstMatch(load<usize>(slot, LINE_STARTS), 0), LINE_RULES);
  }
  return count;
}

/** The first rule from `floor` on that matches the line at an address, or the number of rules. */
export function firstMatch(line: usize, floor: i32): i32 {
  let state = startState(floor);
  for (let at = line; state >= firstOpenState;) {
    let character = <i32> load<u8>(at);
    let length = 1;
    if (character >= 0x80) {
      length = sequenceLength(at);
      character = length > 0 ? decodeSequence(at, length) : strayCharacter(character);
    }
    const known = knownTransition(state, character);
    state = known != UNKNOWN ? known : step(state, character);
    at += max(length, 1);
  }
  return load<i32>(state, BEST);
}

/**
 * Runs four lines at a time through the cache, and leaves the last state of each in `LINE_RULES`.
 *
 * Each transition waits for the one before, so a single line leaves the processor mostly idle. There is no branch
 * either: unknown and decided states lead to themselves, so a lane may run past its line's end, and it takes the
 * next line, skipping the rest of its own, by selection alone.
 */
function race(start: usize, end: usize): void {
  const open = firstOpenState;
  let slotA: usize = 0, slotB: usize = 4, slotC: usize = 8, slotD: usize = 12;
  let atA = lineStart(slotA), atB = lineStart(slotB), atC = lineStart(slotC), atD = lineStart(slotD);
  let stateA = start, stateB = start, stateC = start, stateD = start;
  for (let next: usize = LANES * 4; next < end;) {
    stateA = inline.always(advance(stateA, atA));
    stateB = inline.always(advance(stateB, atB));
    stateC = inline.always(advance(stateC, atC));
    stateD = inline.always(advance(stateD, atD));
    stateA = inline.always(advance(stateA, atA + 4));
    stateB = inline.always(advance(stateB, atB + 4));
    stateC = inline.always(advance(stateC, atC + 4));
    stateD = inline.always(advance(stateD, atD + 4));

    const isDoneA = stateA < open;
    store<usize>(slotA, stateA, LINE_RULES);
    slotA = select(next, slotA, isDoneA);
    atA = select(lineStart(next), atA + STRIDE, isDoneA);
    stateA = select(start, stateA, isDoneA);
    next += <usize> isDoneA << 2;

    const isDoneB = stateB < open;
    store<usize>(slotB, stateB, LINE_RULES);
    slotB = select(next, slotB, isDoneB);
    atB = select(lineStart(next), atB + STRIDE, isDoneB);
    stateB = select(start, stateB, isDoneB);
    next += <usize> isDoneB << 2;

    const isDoneC = stateC < open;
    store<usize>(slotC, stateC, LINE_RULES);
    slotC = select(next, slotC, isDoneC);
    atC = select(lineStart(next), atC + STRIDE, isDoneC);
    stateC = select(start, stateC, isDoneC);
    next += <usize> isDoneC << 2;

    const isDoneD = stateD < open;
    store<usize>(slotD, stateD, LINE_RULES);
    slotD = select(next, slotD, isDoneD);
    atD = select(lineStart(next), atD + STRIDE, isDoneD);
    stateD = select(start, stateD, isDoneD);
    next += <usize> isDoneD << 2;
  }
}

function lineStart(slot: usize): usize {
  return load<usize>(slot, LINE_STARTS);
}

/** Follows four bytes. */
function advance(state: usize, at: usize): usize {
  state = load<usize>(state + (<usize> load<u8>(at, 0) << 2));
  state = load<usize>(state + (<usize> load<u8>(at, 1) << 2));
  state = load<usize>(state + (<usize> load<u8>(at, 2) << 2));
  return load<usize>(state + (<usize> load<u8>(at, 3) << 2));
}
