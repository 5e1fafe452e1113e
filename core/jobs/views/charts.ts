import { type Markup, markup } from "../../text/html.ts";
import { formatSeconds, formatTimestamp } from "../../text/time.ts";
import type { Run } from "../log/records.ts";
import { dayOf, daysUpTo, type Period } from "../period.ts";
import { secondsOf } from "./run_listings.ts";
import { endOf, kindOf, KINDS } from "./timeline.ts";

/** A lane has this many places. Runs of one kind that start in the same place are drawn as one. */
const PLACES = 500;
const MOST_DAY_LABELS = 10;
const BAR_WIDTH = 10;
const CHART_HEIGHT = 100;

/** How many runs a duration chart shows. */
export const CHARTED_RUNS = 60;

/** The runs of each job along a period, with a line at each labelled midnight. */
export function timelineChart(lanes: readonly [string, Run[]][], period: Period, now: number): Markup {
  const share = (time: number): number =>
    Math.min(1, Math.max(0, (time - period.since) / (period.until - period.since)));
  const percent = (part: number): string => `${(part * 100).toFixed(2)}%`;
  const midnights = labelledMidnights(period);
  const grid = midnights.map((time) => percent(share(time))).map((x) => markup`<line x1="${x}" x2="${x}" y2="100%"/>`);
  const labels = midnights.map((time) =>
    markup`<text x="${percent(share(time))}" y="70%">${dayOf(time).slice(5)}</text>`
  );

  const bars = (runs: Run[]): Markup[] =>
    KINDS.flatMap((kind) => {
      const places = new Map<number, { first: Run; end: number; count: number }>();
      for (const run of runs.filter((each) => kindOf(each) === kind)) {
        const place = Math.floor(share(run.start) * PLACES);
        const { first = run, end = 0, count = 0 } = places.get(place) ?? {};
        places.set(place, { first, end: Math.max(end, endOf(run, now)), count: count + 1 });
      }
      return [...places.values()].map(({ first, end, count }) => {
        const [x, width] = [share(first.start), Math.max(share(end) - share(first.start), 1.5 / PLACES)].map(percent);
        const title = markup`<title>${describe(first)}${count > 1 && `, and ${count - 1} more`}</title>`;
        return markup`<rect class="${kind}" x="${x}" width="${width}" y="15%" height="70%">${title}</rect>`;
      });
    });
  const rows = lanes.map(([job, runs]) =>
    markup`<span>${job}</span><svg role="img" aria-label="Runs of ${job}">${grid}${bars(runs)}</svg>\n`
  );
  return markup`<div class="timeline"><span></span><svg aria-hidden="true">${labels}</svg>\n${rows}</div>`;
}

/** A bar for each of a job's last runs. A run that died has no duration, and is drawn pale at full height. */
export function durationChart(job: string, runs: readonly Run[]): Markup {
  const longest = Math.max(1, ...runs.map((run) => run.milliseconds ?? 0));
  const bars = runs.map((run, at) => {
    const height = Math.max(2, Math.round((run.milliseconds ?? longest) / longest * CHART_HEIGHT));
    const box = markup`x="${at * BAR_WIDTH}" y="${CHART_HEIGHT - height}" width="${BAR_WIDTH - 2}" height="${height}"`;
    const style = run.result === "died" ? "failed died" : kindOf(run);
    return markup`<rect class="${style}" ${box}><title>${describe(run)}</title></rect>`;
  });
  const viewBox = `0 0 ${Math.max(runs.length, CHARTED_RUNS / 3) * BAR_WIDTH} ${CHART_HEIGHT}`;
  return markup`<figure>
<figcaption><b>${job}</b> <span class="muted">longest ${formatSeconds(longest / 1000)}</span></figcaption>
<svg role="img" aria-label="Durations of ${job}" viewBox="${viewBox}" preserveAspectRatio="none">${bars}</svg>
<small class="muted">${dayOf(runs[0].start)} to ${dayOf(runs.at(-1)!.start)}</small>
</figure>`;
}

function labelledMidnights({ since, until }: Period): number[] {
  const days = Math.round((until - since) / 86_400_000);
  const step = Math.ceil(days / MOST_DAY_LABELS);
  return Array.from({ length: Math.ceil(days / step) }, (_, at) => daysUpTo(dayOf(until - 1), days - at * step).since);
}

function describe(run: Run): string {
  const outcome = run.milliseconds === null ? "" : ` after ${formatSeconds(secondsOf(run))}, exit code ${run.exitCode}`;
  return `${formatTimestamp(run.start)}: ${run.result}${outcome}`;
}
