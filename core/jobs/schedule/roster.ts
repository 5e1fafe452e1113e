import { hasWildcards } from "../../store/files.ts";
import { type Definitions, findJob, type Job } from "../config/definitions.ts";
import type { Level } from "../config/switches.ts";
import type { Slot } from "./schedule.ts";

/** A job under one name, with what holds it back and when it is scheduled. */
export interface RosterJob extends Job {
  heldBy: Level[];
  slots: Slot[];
}

/** The defined jobs in name order. An arm with wildcards also gives each scheduled or `known` name that it takes. */
export function buildRoster(
  definitions: Definitions,
  schedule: readonly Slot[],
  heldBy: (job: string) => Level[],
  known: readonly string[] = [],
): RosterJob[] {
  const names = new Set([...definitions.jobs.map(({ name }) => name), ...schedule.map(({ job }) => job), ...known]);
  return [...names].sort().flatMap((name) => {
    const job = hasWildcards(name) ? definitions.jobs.find((each) => each.name === name) : findJob(definitions, name);
    return job ? { ...job, name, heldBy: heldBy(name), slots: schedule.filter((slot) => slot.job === name) } : [];
  });
}

/** When cron next starts a job, if ever. */
export function nextStart({ slots }: RosterJob, now: number): number | undefined {
  const times = slots.flatMap(({ times }) => times.next(now) ?? []);
  return times.length > 0 ? Math.min(...times) : undefined;
}
