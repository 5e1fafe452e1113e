// A clock is a time such as `1700000000.25s`, kept as text because a number would lose its nanoseconds.

/** The pattern of a clock, for use in larger ones. */
export const CLOCK = "\\d+(?:\\.\\d+)?s?";

/** Orders two clocks. The empty one, of a line without a time, is the oldest. */
export function compareClocks(a: string, b: string): number {
  return (parseFloat(a || "-1") - parseFloat(b || "-1")) || Number(nanoseconds(a) - nanoseconds(b));
}

/** The clock for a new line: now, or just after the latest of `earlier` when another machine's time is ahead. */
export function nextClock(earlier: readonly string[]): string {
  const forced = process.env.GIT_ANNEX_VECTOR_CLOCK ?? "";
  const now = /^\d+(\.\d+)?$/.test(forced) ? `${forced}s` : `${Date.now() / 1000}s`;
  const latest = earlier.reduce((best, clock) => compareClocks(clock, best) > 0 ? clock : best, "");
  if (compareClocks(now, latest) > 0) return now;
  const digits = String(nanoseconds(latest) + 1000n).padStart(10, "0");
  return `${digits.slice(0, -9)}.${digits.slice(-9)}s`;
}

function nanoseconds(clock: string): bigint {
  const [seconds, fraction = ""] = clock.replace("s", "").split(".");
  return BigInt(seconds + fraction.padEnd(9, "0").slice(0, 9));
}
