import { hasWildcards } from "../../store/files.ts";
import { formatMetrics, type Metric } from "../../text/prometheus.ts";
import { PROBLEMS } from "../health/findings.ts";
import type { Overview } from "../health/overview.ts";
import { FAILURES, type Run } from "../log/records.ts";
import { nextStart, type RosterJob } from "../schedule/roster.ts";
import { secondsOf } from "./run_listings.ts";

/** The state of each job in Prometheus' text format. Prometheus keeps the labels `job` and `instance` for itself. */
export function jobMetrics({ name, now, jobs: all, history, findings }: Overview): string {
  const jobs = all.filter((job) => !hasWildcards(job.name));
  const statistics = new Map(history.statistics().map((each) => [each.job, each]));
  const last = (job: RosterJob): Run | undefined => history.latest(job.name, ["ok", ...FAILURES])[0];
  const labelsOf = (job: string): Record<string, string> => ({ command: name, jobname: job });
  const seconds = (time: number | undefined): number | undefined => time && time / 1000;

  function metric(suffix: string, help: string, valueOf: (job: RosterJob) => number | null | undefined): Metric {
    const samples = jobs.flatMap((job) => {
      const value = valueOf(job);
      return typeof value === "number" ? { labels: labelsOf(job.name), value } : [];
    });
    return { name: `jobstart_${suffix}`, type: suffix.endsWith("_total") ? "counter" : "gauge", help, samples };
  }

  const problems = [...new Set([...jobs.map((job) => job.name), ...findings.map(({ job }) => job)])].flatMap((job) =>
    PROBLEMS.map((problem) => ({
      labels: { ...labelsOf(job), problem },
      value: Number(findings.some((finding) => finding.job === job && finding.problem === problem)),
    }))
  );
  return formatMetrics([
    metric("active", "1 unless the job is disabled or locked.", (job) => Number(job.heldBy.length === 0)),
    metric("running", "Runs that are going on.", (job) => history.latest(job.name, ["running"], -1).length),
    metric("runs_total", "Runs that were started and are over.", (job) => statistics.get(job.name)?.count ?? 0),
    metric("failures_total", "Runs that went wrong.", (job) => statistics.get(job.name)?.failures ?? 0),
    metric("last_start_timestamp_seconds", "When the last run started.", (job) => seconds(last(job)?.start)),
    metric("last_duration_seconds", "How long the last run took.", (job) => last(job) && secondsOf(last(job)!)),
    metric("last_exit_code", "The exit code of the last run.", (job) => last(job)?.exitCode),
    metric(
      "last_success_timestamp_seconds",
      "When the last good run started.",
      (job) => seconds(history.latest(job.name, ["ok"])[0]?.start),
    ),
    metric("next_start_timestamp_seconds", "When cron next starts the job.", (job) => seconds(nextStart(job, now))),
    { name: "jobstart_problem", type: "gauge", help: "1 for each problem that check reports.", samples: problems },
  ]);
}
