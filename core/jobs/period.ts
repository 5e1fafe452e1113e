import { UsageError } from "../cli/errors.ts";
import { formatTimestamp } from "../text/time.ts";

/** A stretch of time in milliseconds since 1970. `until` is not part of it. */
export interface Period {
  since: number;
  until: number;
}

/** Checks a `YYYY-MM-DD[ HH:MM[:SS]]`, and returns it as the log would spell it. */
export function parseStamp(text: string): string {
  const stamp = text.trim().replace(/T|\s+/, " ");
  const whole = `${stamp}${" 00:00:00".slice(stamp.length - 10)}`.replace(" ", "T");
  const time = /^\d{4}-\d\d-\d\d( \d\d:\d\d(:\d\d)?)?$/.test(stamp) ? Date.parse(`${whole}Z`) : NaN;
  // The runtime reads 30 February as a day in March.
  if (!Number.isNaN(time) && new Date(time).toISOString().startsWith(whole)) return stamp;
  throw new UsageError(`'${text}' is no time; write YYYY-MM-DD, YYYY-MM-DD HH:MM or YYYY-MM-DD HH:MM:SS`);
}

/** The local day of a time, as `YYYY-MM-DD`. */
export function dayOf(time: number): string {
  return formatTimestamp(time).slice(0, 10);
}

/** A number of local days, of which `lastDay` is the last. A day with a clock change has 23 or 25 hours. */
export function daysUpTo(lastDay: string, count = 1): Period {
  const [year, month, day] = lastDay.slice(0, 10).split("-").map(Number);
  const midnight = (offset: number): number => new Date(year, month - 1, day + offset).getTime();
  return { since: midnight(1 - count), until: midnight(1) };
}
