import { percentile } from "../history/statistics.ts";

/** How many earlier runs show what is usual for a job. */
export const USUAL_RUNS = 30;

const FEWEST_RUNS = 5;
const UNUSUAL_FACTOR = 3;
const SIMILAR_FACTOR = 1.5;
// A busy machine easily adds a second to a short job, but it never takes one away.
const LEAST_DELAY_MS = 2000;
const LEAST_HASTE_MS = 250;

/**
 * The usual duration of a job, if `duration` is far from it. `earlier` are those of its good runs, oldest first.
 * A job may have a second habit, such as a full backup once a week; but a streak of odd runs does not make one.
 */
export function usualDurationIfOdd(duration: number, earlier: readonly number[]): number | undefined {
  if (earlier.length < FEWEST_RUNS) return undefined;
  const usual = percentile(earlier.toSorted((a, b) => a - b), 50);
  const isOdd = (each: number): boolean =>
    each > Math.max(usual * UNUSUAL_FACTOR, usual + LEAST_DELAY_MS) ||
    each < Math.min(usual / UNUSUAL_FACTOR, usual - LEAST_HASTE_MS);
  if (!isOdd(duration)) return undefined;
  const beforeStreak = earlier.slice(0, earlier.findLastIndex((each) => !isOdd(each)));
  const similar = beforeStreak.filter((each) => each <= duration * SIMILAR_FACTOR && duration <= each * SIMILAR_FACTOR);
  return similar.length < 2 ? usual : undefined;
}
