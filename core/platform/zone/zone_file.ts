/** The offset from UTC in seconds at a time in milliseconds since 1970; undefined where the zone does not tell. */
export type Zone = (time: number) => number | undefined;

const HEADER_BYTES = 44;
const TYPE_BYTES = 6;
const MAGIC = 0x545a6966;

/** Reads a TZif file of version 2 or later. Undefined for anything else, and for a file that counts leap seconds. */
export function parseZoneFile(bytes: Uint8Array): Zone | undefined {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  // The data comes twice: with times of four bytes for old readers, then with times of eight.
  const old = blockAt(view, 0, 4);
  const block = old && blockAt(view, old.end, 8);
  if (!block) return undefined;
  const { start, changes, types } = block;
  const typesAt = start + changes * 9;
  const rule = String.fromCharCode(...bytes.subarray(block.end, block.end + 100)).trim();
  const byRule = ruleOf(rule);
  return (time) => {
    let past = 0;
    for (let future = changes; past < future;) {
      const middle = (past + future) >> 1;
      const seconds = view.getInt32(start + middle * 8) * 2 ** 32 + view.getUint32(start + middle * 8 + 4);
      if (seconds * 1000 > time) future = middle;
      else past = middle + 1;
    }
    if (past === changes && rule !== "") return byRule(time);
    const type = past === 0 ? 0 : bytes[start + changes * 8 + past - 1];
    return type < types ? view.getInt32(typesAt + type * TYPE_BYTES) : undefined;
  };
}

function blockAt(
  view: DataView,
  at: number,
  timeBytes: number,
): { start: number; end: number; changes: number; types: number } | undefined {
  const start = at + HEADER_BYTES;
  if (start > view.byteLength || view.getUint32(at) !== MAGIC) return undefined;
  const [utFlags, standardFlags, leaps, changes, types, letters] = [20, 24, 28, 32, 36, 40]
    .map((field) => view.getUint32(at + field));
  const end = start + changes * (timeBytes + 1) + types * TYPE_BYTES + letters + standardFlags + utFlags;
  return leaps === 0 && end <= view.byteLength ? { start, end, changes, types } : undefined;
}

/** A rule such as `CET-1CEST,M3.5.0,M10.5.0/3` holds after the last listed change. Its offsets count westwards. */
function ruleOf(rule: string): Zone {
  const [names, ...changes] = rule.split(",");
  const [, west, summerWest] = names.split(/<[^>]*>|[A-Za-z]+/);
  const winter = 0 - secondsOf(west ?? "none");
  if (Number.isNaN(winter)) return () => undefined;
  if (summerWest === undefined) return () => winter;
  const summer = summerWest === "" ? winter + 3600 : 0 - secondsOf(summerWest);
  const summers: Record<number, number[]> = {};
  return (time) => {
    const year = new Date(time + winter * 1000).getUTCFullYear();
    summers[year] ??= [winter, summer].map((offset, at) => clockTimeOf(changes[at] ?? "", year) - offset * 1000);
    const [begin, end] = summers[year];
    if (Number.isNaN(begin + end)) return undefined;
    // South of the equator, summer spans the new year.
    return (begin < end ? begin <= time && time < end : time < end || begin <= time) ? summer : winter;
  };
}

/** `M3.5.0/2` is 02:00 on the last (5) Sunday (0) of March. NaN for other forms. */
function clockTimeOf(change: string, year: number): number {
  const [, month, week, weekday, clock = "2"] = /^M(\d+)\.(\d)\.(\d)(?:\/(.+))?$/.exec(change) ?? [];
  const date = (day: number): Date => new Date(Date.UTC(year, +month - 1, day));
  const day = 1 + (+weekday - date(1).getUTCDay() + 7) % 7 + (+week - 1) * 7;
  return date(date(day).getUTCDate() === day ? day : day - 7).getTime() + secondsOf(clock) * 1000;
}

function secondsOf(clock: string): number {
  const [hours, minutes = 0, seconds = 0] = clock.split(":").map((part) => Math.abs(Number(part)));
  return (clock.startsWith("-") ? -1 : 1) * (hours * 3600 + minutes * 60 + seconds);
}
