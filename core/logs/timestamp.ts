// Times here are "wall-clock" milliseconds: the date and time as a log shows them, counted as if they were UTC.
// A host that writes stamps with and without a zone into one file then stays on one axis.

import { formatDuration } from "../text/time.ts";

const MONTHS = "JanFebMarAprMayJunJulAugSepOctNovDec";
const MONTH = "Jan|Feb|Mar|Apr|May|Jun|Jul|Aug|Sep|Oct|Nov|Dec";
const CLOCK = String.raw`(\d\d):(\d\d):(\d\d)(?:[.,]\d+)?`;
const DAY_MS = 86_400_000;

// A stamp may follow syslog's <priority>, and may stand in brackets.
const OPEN = String.raw`^(?:<\d+>(?:1 )?)?\[?`;
const BSD = new RegExp(String.raw`${OPEN}(?:[A-Z][a-z]{2} )?(${MONTH}) +(\d\d?) ${CLOCK}(?: (\d{4})(?=[\] ]))?\]?:? *`);
const ISO = new RegExp(
  String.raw`${OPEN}(\d{4})[-/](\d\d)[-/](\d\d)[T ]${CLOCK}(?:Z| ?[+-]\d\d:?\d\d| UTC)?\]?[:,]? *`,
);
const SULOG = /^SU (\d\d)\/(\d\d) (\d\d):(\d\d) */;
const UPTIME = /^\[ *\d+\.\d+\] */;
const ACCESS_LOG = new RegExp(String.raw`^.{1,120}? \[(\d\d)/(${MONTH})/(\d{4}):${CLOCK}`);

/** What a line says of its time. `end` is where the text after a leading stamp starts, or 0. */
export interface Stamp {
  time?: number;
  end: number;
}

/** Reads a line's timestamp. One without a year is put in the last year that keeps it from lying after `latest`. */
export function readStamp(line: string, latest: number): Stamp {
  let m: RegExpExecArray | null;
  if ((m = BSD.exec(line))) {
    const [month, day, clock] = [MONTHS.indexOf(m[1]) / 3, +m[2], clockOf(m, 3)];
    return { time: (m[6] ? Date.UTC(+m[6], month, day) : lastSuchDay(month, day, latest)) + clock, end: m[0].length };
  }
  if ((m = ISO.exec(line))) return { time: Date.UTC(+m[1], +m[2] - 1, +m[3]) + clockOf(m, 4), end: m[0].length };
  if ((m = SULOG.exec(line))) return { time: lastSuchDay(+m[1] - 1, +m[2], latest) + clockOf(m, 3), end: m[0].length };
  if ((m = ACCESS_LOG.exec(line))) {
    return { time: Date.UTC(+m[3], MONTHS.indexOf(m[2]) / 3, +m[1]) + clockOf(m, 4), end: 0 };
  }
  return { end: UPTIME.exec(line)?.[0].length ?? 0 };
}

/** What the local clock showed at a moment. */
export function wallClock(moment: number = Date.now()): number {
  return moment - new Date(moment).getTimezoneOffset() * 60_000;
}

/** A wall-clock time as `YYYY-MM-DD HH:MM:SS`. */
export function formatWallClock(time: number): string {
  const day = Math.floor(time / DAY_MS);
  const seconds = Math.floor((time - day * DAY_MS) / 1000);
  return `${dateText(day)} ${formatDuration(seconds)}`;
}

/** Remembers the last result. Lines come in runs of one day, and `Date` is the slowest part of reading a stamp. */
function rememberingLast<T>(compute: (first: number, second: number, third: number) => T) {
  let [lastFirst, lastSecond, lastThird] = [NaN, NaN, NaN];
  let result: T;
  return (first: number, second = 0, third = 0): T => {
    if (first !== lastFirst || second !== lastSecond || third !== lastThird) {
      result = compute(lastFirst = first, lastSecond = second, lastThird = third);
    }
    return result;
  };
}

const dateText = rememberingLast((day) => new Date(day * DAY_MS).toISOString().slice(-24, -14));

function clockOf(match: RegExpExecArray, first: number): number {
  return ((+match[first] * 60 + +match[first + 1]) * 60 + +(match[first + 2] ?? 0)) * 1000;
}

const lastSuchDay = rememberingLast((month, day, latest) => {
  const year = new Date(latest).getUTCFullYear();
  const date = Date.UTC(year, month, day);
  // A day's slack, since the log may come from another time zone.
  return date <= latest + DAY_MS ? date : Date.UTC(year - 1, month, day);
});
