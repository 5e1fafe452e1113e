// Finds the first matching rule of each line: quickly where the cache knows the way, carefully where it does not.
import { LINE_RULES, LINE_STARTS } from "../core/regex/layout";
import { strayCharacter } from "./host";
import { splitLines } from "./lines";
import { race } from "./race";
import { BEST, firstOpenState, knownTransition, UNKNOWN } from "./states";
import { startState, step } from "./step";
import { decodeSequence, sequenceLength } from "./utf8";

const UNDECIDED = -1;

/** Classifies the next batch of complete lines into `LINE_RULES`, and returns how many there are. */
export function scan(from: usize, to: usize): i32 {
  const count = splitLines(from, to);
  const end = <usize> count * 4;
  race(startState(0), count);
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
