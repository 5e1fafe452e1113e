import { utcOffset } from "../platform/zone/mod.ts";

const DAY_SECONDS = 86_400;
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

let lastDay = { day: NaN, text: "" };

/** As `formatTimestamp`, without loading the runtime's time zone data: for commands that must start fast. */
export function systemTimestamp(time: number = Date.now()): string {
  const seconds = Math.floor(time / 1000) + utcOffset(time);
  const day = Math.floor(seconds / DAY_SECONDS);
  // The times of a listing come in order, so most are on the day of the one before.
  if (day !== lastDay.day) lastDay = { day, text: new Date(seconds * 1000).toISOString().split("T")[0] + " " };
  return lastDay.text + formatDuration(seconds - day * DAY_SECONDS);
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
