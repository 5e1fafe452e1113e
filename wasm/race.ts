// The hot loop. Each transition waits for the one before, so a single line leaves the processor mostly idle; here
// eight lines run side by side. There is no branch either: unknown and decided states lead to themselves, so a lane
// may run past its line's end, and it moves on to a new line, skipping the rest of its own, by selection alone.
import { LINE_RULES, LINE_STARTS, SCRATCH } from "../core/regex/layout";
import { storeColumns } from "./columns";
import { firstOpenState } from "./states";

const LANES = 8;
/** How many bytes a lane takes between two looks at its state. */
const STRIDE = 16;

// A lane's fields are in memory, which leaves the registers to the eight states.
/** The next `STRIDE` bytes as 16-bit offsets into a row. */
const COLUMNS = SCRATCH;
const STATE = COLUMNS + STRIDE * 2;
const POSITION = STATE + 4;
/** The lane's line, as an offset into the arrays of lines. */
const SLOT = POSITION + 4;
const LANE_BYTES = 64;

/** Runs `count` lines through the cache, and leaves in `LINE_RULES` the state where each ended, or else `UNKNOWN`. */
export function race(start: usize, count: i32): void {
  const end = <usize> count * 4;
  memory.fill(LINE_RULES, 0, end);
  // Lanes start out finished, on a line past the last.
  for (let lane: usize = 0; lane < <usize> LANES * LANE_BYTES; lane += LANE_BYTES) {
    store<usize>(lane, 0, STATE);
    store<usize>(lane, end, SLOT);
  }
  // The lines that are under way when the supply ends are left to the caller.
  for (let next = refill(start, 0); next <= end; next = refill(start, next)) advance();
}

/** Records each lane's state, gives the finished ones the lines from `next` on, and returns the new `next`. */
function refill(start: usize, next: usize): usize {
  const open = firstOpenState;
  for (let lane: usize = 0; lane < <usize> LANES * LANE_BYTES; lane += LANE_BYTES) {
    const state = load<usize>(lane, STATE);
    const slot = load<usize>(lane, SLOT);
    const isDone = state < open;
    const position = select(load<usize>(next, LINE_STARTS), load<usize>(lane, POSITION) + STRIDE, isDone);
    store<usize>(slot, state, LINE_RULES);
    store<usize>(lane, select(start, state, isDone), STATE);
    store<usize>(lane, select(next, slot, isDone), SLOT);
    store<usize>(lane, position, POSITION);
    storeColumns(position, lane + COLUMNS);
    next += <usize> isDone << 2;
  }
  return next;
}

function advance(): void {
  let a = stateOf(0), b = stateOf(1), c = stateOf(2), d = stateOf(3);
  let e = stateOf(4), f = stateOf(5), g = stateOf(6), h = stateOf(7);
  for (let at: usize = 0; at < <usize> STRIDE * 2; at += 2) {
    a = load<usize>(a + load<u16>(at, COLUMNS + 0 * LANE_BYTES));
    b = load<usize>(b + load<u16>(at, COLUMNS + 1 * LANE_BYTES));
    c = load<usize>(c + load<u16>(at, COLUMNS + 2 * LANE_BYTES));
    d = load<usize>(d + load<u16>(at, COLUMNS + 3 * LANE_BYTES));
    e = load<usize>(e + load<u16>(at, COLUMNS + 4 * LANE_BYTES));
    f = load<usize>(f + load<u16>(at, COLUMNS + 5 * LANE_BYTES));
    g = load<usize>(g + load<u16>(at, COLUMNS + 6 * LANE_BYTES));
    h = load<usize>(h + load<u16>(at, COLUMNS + 7 * LANE_BYTES));
  }
  setState(0, a);
  setState(1, b);
  setState(2, c);
  setState(3, d);
  setState(4, e);
  setState(5, f);
  setState(6, g);
  setState(7, h);
}

function stateOf(lane: usize): usize {
  return load<usize>(lane * LANE_BYTES, STATE);
}

function setState(lane: usize, state: usize): void {
  store<usize>(lane * LANE_BYTES, state, STATE);
}
