import { INPUT_END } from "../core/regex/layout";

let top: usize = INPUT_END;

/** Reserves zeroed memory for good, on a cache line of its own. It costs nothing until it is touched. */
export function reserve(bytes: usize): usize {
  const start = (top + 63) & ~63;
  top = start + bytes;
  const missingPages = <i32> ((top + 0xffff) >> 16) - memory.size();
  if (missingPages > 0 && memory.grow(missingPages) < 0) unreachable();
  return start;
}
