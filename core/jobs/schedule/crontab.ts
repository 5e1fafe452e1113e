import { splitLines } from "../../text/decode.ts";

/** A crontab line that starts jobs. */
export interface CronEntry {
  /** `FILE:LINE`, for messages. */
  place: string;
  /** Minute, hour, day, month and weekday as written; or `@reboot` alone. */
  fields: string[];
  /** From a `CRON_TZ` above it. */
  zone?: string;
  /** For each call of jobstart on the line, the jobs that it names. */
  sequences: string[][];
}

/** Gives the jobs that the words of a simple command start, if any. */
export type JobsOfCommand = (words: string[]) => string[];

const NICKNAMES: Readonly<Record<string, string>> = {
  "@yearly": "0 0 1 1 *",
  "@annually": "0 0 1 1 *",
  "@monthly": "0 0 1 * *",
  "@weekly": "0 0 * * 0",
  "@daily": "0 0 * * *",
  "@midnight": "0 0 * * *",
  "@hourly": "0 * * * *",
};

/** The lines of a crontab that start jobs. Whether their times make sense is not judged here. */
export function parseCrontab(name: string, text: string, jobsOf: JobsOfCommand): CronEntry[] {
  let zone: string | undefined;
  return splitLines(text).flatMap((raw, index) => {
    const line = raw.trim();
    if (/^CRON_TZ\s*=/.test(line)) zone = line.replace(/^[^=]*=|["'\s]/g, "") || undefined;
    if (/^(#|\w+\s*=)/.test(line)) return [];
    const [, when, command] = /^(@\S+|\S+(?:\s+\S+){4})\s+(.*)$/s.exec(line) ?? [];
    const sequences = simpleCommands(command ?? "").map(jobsOf).filter((jobs) => jobs.length > 0);
    if (sequences.length === 0) return [];
    const fields = (NICKNAMES[when.toLowerCase()] ?? when).split(/\s+/);
    return { place: `${name}:${index + 1}`, fields, zone, sequences };
  });
}

/** The words of each command on a line. Quotes are dropped, so that a command inside `sh -c '…'` is found too. */
function simpleCommands(line: string): string[][] {
  // To cron, what follows a bare % is the command's input.
  const [command] = line.split(/(?<!\\)%|(?:^|\s)#/);
  return command
    .replace(/\$\([^()]*\)|`[^`]*`/g, "$")
    .replace(/(?:\s\d|&)?[<>]+[&|]?\s*[^\s;&|()]+/g, " ")
    .replace(/["']/g, "")
    .split(/[;&|()]/)
    .map((part) => part.split(/\s+/).filter(Boolean));
}
