import type { Listing } from "../../cli/listing.ts";
import { formatDuration, formatTimestamp, isoTime } from "../../text/time.ts";
import type { RosterJob } from "../schedule/roster.ts";
import type { Slot } from "../schedule/schedule.ts";

interface JobRow {
  job: RosterJob;
  slot?: Slot;
}

const active = ({ job }: JobRow): string => job.heldBy.length === 0 ? "True" : "False";

/** `list`: one row for each place of a job in the crontabs, and one for a job that has none. */
export function jobsListing(jobs: readonly RosterJob[]): Listing<JobRow> {
  const field = (at: number) => ({ slot }: JobRow): string => slot?.entry.fields[at] ?? "";
  return {
    rows: jobs.flatMap((job): JobRow[] => job.slots.length > 0 ? job.slots.map((slot) => ({ job, slot })) : [{ job }]),
    columns: {
      ACTIVE: active,
      JOBNAME: ({ job }) => job.name,
      CRON: ({ slot }) => slot ? "YES" : "",
      HOUR: field(1),
      MINUTE: field(0),
      DAY: field(2),
      MONTH: field(3),
      WEEKDAY: field(4),
      QUEUE: ({ slot }) => slot?.queue ?? "",
      DESCRIPTION: ({ job }) => job.description,
      DOCREF: ({ job }) => job.docref,
    },
    json(row) {
      const [minute = null, hour = null, day = null, month = null, weekday = null] = row.slot?.entry.fields ?? [];
      return { ...jobJson(row), cron: row.slot !== undefined, hour, minute, day, month, weekday };
    },
  };
}

/** `time`: the next start of each place of a job in the crontabs, soonest first. */
export function nextStartsListing(
  jobs: readonly RosterJob[],
  now: number,
): Listing<Required<JobRow> & { next: number }> {
  const rows = jobs.flatMap((job) =>
    job.slots.flatMap((slot) => {
      const next = slot.times.next(now);
      return next === undefined ? [] : { job, slot, next };
    })
  );
  return {
    rows: rows.sort((a, b) => a.next - b.next || (a.slot.queue < b.slot.queue ? -1 : 1)),
    columns: {
      NEXT: ({ next }) => formatTimestamp(next),
      IN: ({ next }) => formatDuration((next - now) / 1000),
      ACTIVE: active,
      JOBNAME: ({ job }) => job.name,
      QUEUE: ({ slot }) => slot.queue,
      DESCRIPTION: ({ job }) => job.description,
    },
    json: (row) => ({ ...jobJson(row), next: isoTime(row.next) }),
  };
}

function jobJson({ job: { name, heldBy, description, docref }, slot }: JobRow): Record<string, unknown> {
  return {
    job: name,
    active: heldBy.length === 0,
    disabled: heldBy.includes("disabled"),
    locked: heldBy.includes("locked"),
    description,
    docref,
    queue: slot?.queue ?? null,
  };
}
