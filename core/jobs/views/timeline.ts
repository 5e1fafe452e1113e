import type { Color, Paint } from "../../text/terminal.ts";
import { isoTime } from "../../text/time.ts";
import { displayWidth, pad } from "../../text/width.ts";
import { groupRuns } from "../history/statistics.ts";
import { isFailure, isSkipped, type Run } from "../log/records.ts";
import { dayOf, type Period } from "../period.ts";
import { timesDuring } from "../schedule/cron_times.ts";
import type { RosterJob } from "../schedule/roster.ts";
import { runJson } from "./run_listings.ts";

/** One job's row of a timeline. */
export interface Lane {
  job: string;
  runs: Run[];
  /** When cron starts it, or would have. */
  scheduled: number[];
}

/** How a run is drawn. Where several share a place, the later kind in this list shows. */
export const KINDS = ["scheduled", "skipped", "ok", "running", "failed"] as const;

/** One of `KINDS`. */
export type Kind = (typeof KINDS)[number];

const MARKS: Record<Kind, [string, Color]> = {
  scheduled: ["o", "cyan"],
  skipped: ["-", "yellow"],
  ok: ["#", "green"],
  running: [">", "blue"],
  failed: ["X", "red"],
};

/** How a run is drawn. */
export function kindOf(run: Run): Kind {
  return isFailure(run) ? "failed" : isSkipped(run) ? "skipped" : run.result === "running" ? "running" : "ok";
}

/** When a run ended; `now` while it goes on, and its start where no end is known. */
export function endOf(run: Run, now: number): number {
  return run.result === "running" ? Math.max(now, run.start) : run.start + (run.milliseconds ?? 0);
}

/** A lane for each job that ran in a period or is scheduled in it, in name order. */
export function buildLanes(jobs: readonly RosterJob[], runs: readonly Run[], period: Period): Lane[] {
  const runsOf = new Map(groupRuns(runs, (run) => run.job));
  const active = new Map(jobs.filter(({ heldBy }) => heldBy.length === 0).map((job) => [job.name, job.slots]));
  return [...new Set([...active.keys(), ...runsOf.keys()])].sort().map((job) => ({
    job,
    runs: runsOf.get(job) ?? [],
    scheduled: (active.get(job) ?? []).flatMap(({ times }) => timesDuring(times, period)).sort((a, b) => a - b),
  })).filter((lane) => lane.runs.length + lane.scheduled.length > 0);
}

/** A lane for JSON. */
export function laneJson({ job, runs, scheduled }: Lane): Record<string, unknown> {
  return { job, runs: runs.map(runJson), scheduled: scheduled.map(isoTime) };
}

/** A day as a chart of text. Its columns are hours on the clock, so a clock change moves none. */
export function formatTimeline(
  lanes: readonly Lane[],
  day: Period,
  now: number,
  columns: number,
  paint: Paint,
): string {
  const labelWidth = lanes.reduce((widest, { job }) => Math.max(widest, displayWidth(job)), "YYYY-MM-DD".length);
  const perHour = [6, 4, 3, 2].find((count) => labelWidth + 1 + 24 * count <= columns) ?? 1;
  const cellAt = (time: number): number => {
    const clock = new Date(Math.min(Math.max(time, day.since), day.until - 1));
    return Math.floor((clock.getHours() * 60 + clock.getMinutes()) * perHour / 60);
  };
  const hoursPerLabel = Math.ceil(3 / perHour);
  const mark = (kind: Kind): string => paint(MARKS[kind][1], MARKS[kind][0]);
  const empty = (cell: number): string => cell % (perHour * hoursPerLabel) === 0 ? paint("dim", ".") : " ";

  const rows = lanes.map(({ job, runs, scheduled }) => {
    const ranks = new Array<number>(24 * perHour).fill(-1);
    const draw = (kind: Kind, from: number, to: number): void => {
      for (let cell = cellAt(from); cell <= Math.max(cellAt(from), cellAt(to)); cell++) {
        ranks[cell] = Math.max(ranks[cell], KINDS.indexOf(kind));
      }
    };
    for (const time of scheduled) draw("scheduled", time, time);
    for (const run of runs) if (endOf(run, now) >= day.since) draw(kindOf(run), run.start, endOf(run, now));
    return `${pad(job, labelWidth)} ${ranks.map((rank, cell) => rank < 0 ? empty(cell) : mark(KINDS[rank])).join("")}`;
  });
  const hours = Array.from({ length: 24 / hoursPerLabel }, (_, at) => String(at * hoursPerLabel).padStart(2, "0"));
  return [
    `${pad(dayOf(day.since), labelWidth)} ${hours.map((hour) => hour.padEnd(perHour * hoursPerLabel)).join("")}`,
    `${"-".repeat(labelWidth)} ${"-".repeat(24 * perHour)}`,
    ...rows,
    `(${lanes.length})  ${KINDS.map((kind) => `${mark(kind)} ${kind}`).join("  ")}`,
  ].map((line) => line.trimEnd()).join("\n");
}
