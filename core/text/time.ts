import { utcOffset } from "../platform/zone/mod.ts";

const UNIT_SECONDS: Record<string, number> = { s: 1, m: 60, h: 3600, d: 86_400, w: 604_800, y: 31_536_000 };
const PADDED = ["00", "01", "02", "03", "04", "05", "06", "07", "08", "09"];

function twoDigits(value: number): string {
  return value < 10 ? PADDED[value] : String(value);
}

/** Local time as `YYYY-MM-DD HH:MM:SS`. */
export function formatTimestamp(time: Date | number = new Date()): string {
  const date = new Date(time);
  const day = `${date.getFullYear()}-${twoDigits(date.getMonth() + 1)}-${twoDigits(date.getDate())}`;
  return `${day} ${twoDigits(date.getHours())}:${twoDigits(date.getMinutes())}:${twoDigits(date.getSeconds())}`;
}

/** As `formatTimestamp`, without loading the runtime's time zone data: for commands that must start fast. */
export function systemTimestamp(time: number = Date.now()): string {
  const date = new Date(time + utcOffset(time) * 1000);
  const day = `${date.getUTCFullYear()}-${twoDigits(date.getUTCMonth() + 1)}-${twoDigits(date.getUTCDate())}`;
  const clock = `${twoDigits(date.getUTCHours())}:${twoDigits(date.getUTCMinutes())}:${
    twoDigits(date.getUTCSeconds())
  }`;
  return [day, clock].join(" ");
}

/** Local time as `YYYYMMDDHHMMSS`, for file names. */
export function compactTimestamp(time: Date | number = new Date()): string {
  return formatTimestamp(time).replace(/\D/g, "");
}

/** A duration as `HH:MM:SS`. The hours go past 24. */
export function formatDuration(seconds: number): string {
  const whole = Math.max(0, Math.round(seconds));
  return `${twoDigits(Math.floor(whole / 3600))}:${twoDigits(Math.floor(whole / 60) % 60)}:${twoDigits(whole % 60)}`;
}

/** The seconds in `90`, `1.5h` or `2d12h` (units s, m, h, d, w and y); undefined for anything else. */
export function parseDuration(text: string): number | undefined {
  const compact = text.toLowerCase().replace(/\s+/g, "");
  if (/^\d+(\.\d+)?$/.test(compact)) return Number(compact);
  if (!/^(\d+(\.\d+)?[smhdwy])+$/.test(compact)) return undefined;
  return [...compact.matchAll(/([\d.]+)(\w)/g)].reduce((sum, [, count, unit]) => sum + +count * UNIT_SECONDS[unit], 0);
}

/** A duration as `HH:MM:SS.SSS`, or `-` when it is unknown. */
export function formatSeconds(seconds: number | null): string {
  if (seconds === null) return "-";
  const milliseconds = Math.max(0, Math.round(seconds * 1000));
  return `${formatDuration(Math.floor(milliseconds / 1000))}.${String(milliseconds % 1000).padStart(3, "0")}`;
}

/** A time for JSON. */
export function isoTime(time: number | null | undefined): string | null {
  return typeof time === "number" ? new Date(time).toISOString() : null;
}
