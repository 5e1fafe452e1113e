import { Cron } from "croner";
import type { Period } from "../period.ts";
import type { CronEntry } from "./crontab.ts";

/** The times of a crontab line, in milliseconds since 1970. */
export interface CronTimes {
  /** The first time after this one. */
  next(time: number): number | undefined;
  /** The last time before this one. */
  previous(time: number): number | undefined;
}

/** The times of a line that has none, such as `@reboot`. */
export const NEVER: CronTimes = { next: () => undefined, previous: () => undefined };

/** How many values each field has. */
const FIELD_SIZES = [60, 24, 31, 12, 7];

/** Reads the times of a line as Vixie cron does. For times that make no sense it returns the reason. */
export function cronTimes({ fields, zone }: Pick<CronEntry, "fields" | "zone">): CronTimes | string {
  if (fields[0].toLowerCase() === "@reboot") return NEVER;
  if (fields.length !== FIELD_SIZES.length) return `cron has no time '${fields.join(" ")}'`;
  // Cron takes a step that is longer than its field, and the library does not.
  const pattern = fields.map((field, at) =>
    field.replace(/(?<=\/)\d+/g, (step) => `${Math.min(+step, FIELD_SIZES[at])}`)
  );
  try {
    const cron = new Cron(pattern.join(" "), {
      mode: "5-part",
      timezone: zone,
      sloppyRanges: true,
      fixedTimeRule: "no-wildcard",
      // Either of day and weekday is enough, unless one of them starts with a star.
      domAndDow: fields[2].startsWith("*") || fields[4].startsWith("*"),
    });
    // An unknown time zone shows only when it is used.
    cron.nextRun();
    return {
      next: (time) => cron.nextRun(new Date(time))?.getTime(),
      previous: (time) => cron.previousRuns(1, new Date(time))[0]?.getTime(),
    };
  } catch (error) {
    return (error as Error).message.replace(/^Cron\w+: /, "");
  }
}

/** All times in a period. */
export function timesDuring(times: CronTimes, { since, until }: Period): number[] {
  const found: number[] = [];
  for (let time = times.next(since - 1); time !== undefined && time < until; time = times.next(time)) found.push(time);
  return found;
}
