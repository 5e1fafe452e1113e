import { BATCH_LINES, LINE_ENDS, LINE_STARTS } from "../core/regex/layout";
import { newlinesAt } from "./vectors";

/** Where the line after the last one that was split off starts. */
export let resumeAt: usize = 0;

/**
 * Fills `LINE_STARTS` and `LINE_ENDS` for the next batch of complete lines, and returns how many there are.
 * Leading NULs and trailing CRs are no part of a line, and the byte at each line's end is made a newline.
 */
export function splitLines(from: usize, to: usize): i32 {
  const count = findNewlines(from, to);
  let start = from;
  for (let slot: usize = 0; slot < <usize> count * 4; slot += 4) {
    const newline = load<usize>(slot, LINE_ENDS);
    let end = newline;
    while (load<u8>(start) == 0) start++;
    while (end > start && load<u8>(end - 1) == 0x0d) store<u8>(--end, 0x0a);
    store<usize>(slot, start, LINE_STARTS);
    store<usize>(slot, end, LINE_ENDS);
    start = newline + 1;
  }
  resumeAt = start;
  return count;
}

function findNewlines(from: usize, to: usize): i32 {
  let slot: usize = 0;
  for (let block = from; block < to && slot < <usize> BATCH_LINES * 4; block += 64) {
    let found = newlinesAt(block) | newlinesAt(block + 16) << 16 | newlinesAt(block + 32) << 32 |
      newlinesAt(block + 48) << 48;
    // Most blocks have one newline or none, at random. Storing without asking saves a mispredicted branch.
    store<usize>(slot, block + <usize> ctz(found), LINE_ENDS);
    slot += <usize> (found != 0) * 4;
    for (found &= found - 1; found != 0; found &= found - 1) {
      store<usize>(slot, block + <usize> ctz(found), LINE_ENDS);
      slot += 4;
    }
  }
  while (slot > 0 && load<usize>(slot - 4, LINE_ENDS) >= to) slot -= 4;
  return min(<i32> slot / 4, BATCH_LINES);
}
