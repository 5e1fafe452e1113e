// Most logs say, for each subject, a value at a time. They differ only in how a line is laid out.
import { records, terminated } from "../git/bytes.ts";
import { CLOCK, compareClocks, nextClock } from "./clock.ts";

/** One line of a log. */
export interface LogLine {
  clock: string;
  subject: string;
  value: string;
}

/** The layout of a log's lines. */
export interface LogFormat {
  parse(line: string): LogLine | undefined;
  format(line: LogLine): string;
  /** Which of two lines with the same clock git-annex believes. */
  tieGoesTo: "first" | "last";
}

const PRESENCE_LINE = new RegExp(`^(${CLOCK}) ([01X]) (.+)$`, "s");
const UUID_LINE = new RegExp(`^(\\S+) ?(.*?)(?: ?timestamp=(${CLOCK}))?$`, "s");
const MAP_LINE = new RegExp(`^(${CLOCK}) (\\S+) ?(.*)$`, "s");
const VALUE_LINE = new RegExp(`^(${CLOCK}) (.*)$`, "s");

/** `CLOCK STATUS SUBJECT`, where the status is 1, 0 or X for dead: locations and URLs. */
export const PRESENCE_LOG: LogFormat = {
  parse(line) {
    const match = PRESENCE_LINE.exec(line);
    return match ? { clock: match[1], value: match[2], subject: match[3] } : undefined;
  },
  format: ({ clock, subject, value }) => `${clock} ${value} ${subject}`,
  tieGoesTo: "first",
};

/** `UUID VALUE timestamp=CLOCK`: uuid.log, trust.log, group.log, remote.log and the content expressions. */
export const UUID_LOG: LogFormat = {
  parse(line) {
    const match = UUID_LINE.exec(line);
    return match ? { subject: match[1], value: match[2], clock: match[3] ?? "" } : undefined;
  },
  format: ({ clock, subject, value }) => `${subject} ${value} timestamp=${clock}`,
  tieGoesTo: "last",
};

/** `CLOCK SUBJECT VALUE`: config.log and group-preferred-content.log. */
export const MAP_LOG: LogFormat = {
  parse(line) {
    const match = MAP_LINE.exec(line);
    return match ? { clock: match[1], subject: match[2], value: match[3] } : undefined;
  },
  format: ({ clock, subject, value }) => `${clock} ${subject} ${value}`,
  tieGoesTo: "last",
};

/** `CLOCK VALUE`, whose one subject is the empty string: numcopies.log and mincopies.log. */
export const VALUE_LOG: LogFormat = {
  parse(line) {
    const match = VALUE_LINE.exec(line);
    return match ? { clock: match[1], subject: "", value: match[2] } : undefined;
  },
  format: ({ clock, value }) => `${clock} ${value}`,
  tieGoesTo: "last",
};

/** The newest line about each subject. */
export function newestLines(format: LogFormat, text: string): Map<string, LogLine> {
  const newest = new Map<string, LogLine>();
  const leastLead = format.tieGoesTo === "last" ? 0 : Number.MIN_VALUE;
  for (const raw of text.split("\n")) {
    const line = raw && format.parse(withoutReturn(raw));
    if (!line) continue;
    const rival = newest.get(line.subject);
    if (!rival || compareClocks(line.clock, rival.clock) >= leastLead) newest.set(line.subject, line);
  }
  return newest;
}

/** The present value of each subject. */
export function currentValues(format: LogFormat, text: string): Map<string, string> {
  return new Map([...newestLines(format, text)].map(([subject, { value }]) => [subject, value]));
}

/** A log in which `subject` has `value`. Its older lines go, and lines that are not understood stay. */
export function withValue(format: LogFormat, text: string, subject: string, value: string): string {
  const newest = newestLines(format, text).get(subject);
  if (newest?.value === value) return text;
  const others = records(text, "\n").filter((line) => format.parse(withoutReturn(line))?.subject !== subject);
  return terminated(
    [...others, format.format({ clock: nextClock(newest ? [newest.clock] : []), subject, value })],
    "\n",
  );
}

function withoutReturn(line: string): string {
  return line.endsWith("\r") ? line.slice(0, -1) : line;
}
