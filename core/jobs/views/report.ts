import { type Content, type Markup, markup } from "../../text/html.ts";
import { counted } from "../../text/numbers.ts";
import { renderPage } from "../../text/page.ts";
import { formatSeconds, formatTimestamp } from "../../text/time.ts";
import type { Overview } from "../health/overview.ts";
import { groupRuns, statisticsOf } from "../history/statistics.ts";
import { FAILURES, type Run } from "../log/records.ts";
import { dayOf, daysUpTo } from "../period.ts";
import { nextStart } from "../schedule/roster.ts";
import { CHARTED_RUNS, durationChart, timelineChart } from "./charts.ts";
import style from "./report.css" with { type: "text" };
import { findingsListing } from "./run_listings.ts";
import { kindOf, KINDS } from "./timeline.ts";

/** A page that shows what is wrong, and the last days of every job. It has no script, and loads nothing. */
export function renderReport(overview: Overview, host: string, days: number): string {
  const { name, now, jobs, history, findings } = overview;
  const period = daysUpTo(dayOf(now), days);
  const runsOf = new Map(groupRuns(history.during(period), (run) => run.job));
  const lanes = jobs.flatMap(({ name }): [string, Run[]][] => runsOf.has(name) ? [[name, runsOf.get(name)!]] : []);
  const charts = jobs.flatMap((job) => {
    const runs = history.latest(job.name, ["ok", ...FAILURES], CHARTED_RUNS);
    return runs.length > 0 ? durationChart(job.name, runs) : [];
  });
  const { columns } = findingsListing(findings);
  const problems = findings.map((finding) => Object.values(columns).map((cell) => cell(finding)));
  const key = KINDS.filter((kind) => kind !== "scheduled").map((kind) =>
    markup`<span class="key ${kind}">${kind}</span>`
  );
  const title = `${name} on ${host}`;
  const body = markup`<h1>${title}</h1>
<p><span class="verdict ${findings.length > 0 ? "failed" : "ok"}">${counted(findings.length, "problem")}</span>
<span class="muted">in ${counted(jobs.length, "job")}, at ${formatTimestamp(now)}</span></p>
${findings.length > 0 && table(["Job", "Problem", "Time", "Detail"], problems)}
<h2>Timeline</h2>
<p class="muted">${dayOf(period.since)} to ${dayOf(now)} ${key}</p>
${lanes.length > 0 ? timelineChart(lanes, period, now) : markup`<p>No job ran.</p>`}
<h2>Jobs</h2>
<p class="muted">The figures cover the same ${counted(days, "day")}.</p>
${jobsTable(overview, runsOf)}
<h2>Durations</h2>
<p class="muted">The last ${CHARTED_RUNS} runs of each job, oldest first.</p>
<div class="charts">${charts}</div>`;
  return renderPage({ title, body, style });
}

function jobsTable({ jobs, history, now }: Overview, runsOf: Map<string, Run[]>): Markup {
  const minute = (time: number | undefined): string => time ? formatTimestamp(time).slice(0, 16) : "-";
  const rows = jobs.map((job) => {
    const [last] = history.latest(job.name, ["running", "ok", ...FAILURES]);
    const { count, failures, mean, p95 } = statisticsOf(runsOf.get(job.name) ?? []);
    return [
      job.name,
      last ? markup`<span class="${kindOf(last)}">${last.result}</span>` : "-",
      minute(last?.start),
      job.heldBy.length > 0
        ? markup`<span class="skipped">${job.heldBy.join(", ")}</span>`
        : minute(nextStart(job, now)),
      count,
      failures,
      formatSeconds(mean),
      formatSeconds(p95),
      `${job.description} ${job.docref}`,
    ];
  });
  return table(["Job", "Result", "Last start", "Next start", "Runs", "Failures", "Mean", "P95", "Description"], rows);
}

function table(header: readonly string[], rows: readonly (readonly Content[])[]): Markup {
  const alignment = (at: number): Markup | false => typeof rows[0]?.[at] === "number" && markup` class="number"`;
  const head = header.map((title, at) => markup`<th${alignment(at)}>${title}</th>`);
  const body = rows.map((row) => markup`<tr>${row.map((cell, at) => markup`<td${alignment(at)}>${cell}</td>`)}</tr>\n`);
  return markup`<div class="scroll"><table><thead><tr>${head}</tr></thead><tbody>\n${body}</tbody></table></div>`;
}
