import { formatSeconds, formatTimestamp } from "../../text/time.ts";
import type { History } from "../history/history.ts";
import { FAILURES, isFailure, type Result, type Run, SKIPS } from "../log/records.ts";
import type { RosterJob } from "../schedule/roster.ts";
import type { Slot } from "../schedule/schedule.ts";
import { USUAL_RUNS, usualDurationIfOdd } from "./unusual.ts";

/** What can be wrong with a job. */
export const PROBLEMS = ["failed", "died", "missed", "unusual", "undefined"] as const;

/** One thing that is wrong with a job. */
export interface Finding {
  job: string;
  problem: (typeof PROBLEMS)[number];
  /** When the run started, or should have. */
  time: number | null;
  detail: string;
}

type Runs = Pick<History, "latest">;

const ANY_RESULT: readonly Result[] = ["running", "ok", ...FAILURES, ...SKIPS];
/** Clocks differ a little between the host that has the crontab and the hub. */
const EARLY_START_MS = 5000;
/** A frequent job may overlap now and then. This many skipped starts in a row mean that it is stuck. */
const OVERLAPS_WHEN_STUCK = 3;
const CAUSES: Partial<Record<Result, string>> = {
  timeout: "it reached its time-out; ",
  interrupted: "it was interrupted; ",
};

/** What is wrong with a job now. A good run clears a bad one, and a job that is switched off has nothing wrong. */
export function examineJob(job: RosterJob, history: Runs, now: number): Finding[] {
  if (job.heldBy.length > 0) return [];
  const [last] = history.latest(job.name, ["ok", "syntax", ...FAILURES]);
  const [running] = history.latest(job.name, ["running"]);
  const missed = job.slots.flatMap((slot) => missedStart(job, slot, history, now) ?? []);
  return [
    last && (failure(last) ?? oddDuration(last, history, now)),
    running && oddDuration(running, history, now),
    missed.sort((a, b) => b.time! - a.time!)[0] ?? (running && blockedStarts(running, history)),
  ].filter((finding) => finding !== undefined);
}

/** The finding for a crontab line that starts a job which the configuration lacks. */
export function undefinedInSchedule({ job, entry }: Slot): Finding {
  return { job, problem: "undefined", time: null, detail: `${entry.place} starts it, but it is not defined` };
}

function failure(run: Run): Finding | undefined {
  const { job, start: time, result, exitCode } = run;
  if (result === "died") return { job, problem: "died", time, detail: "it started and left no end record" };
  if (result === "syntax") return { job, problem: "failed", time, detail: "a syntax error kept it from starting" };
  const detail = `${CAUSES[result] ?? ""}exit code ${exitCode}`;
  return isFailure(run) ? { job, problem: "failed", time, detail } : undefined;
}

function oddDuration(run: Run, history: Runs, now: number): Finding | undefined {
  // A job that exits 98 says itself that it did nothing.
  if (run.exitCode) return undefined;
  const earlier = history.latest(run.job, ["ok"], USUAL_RUNS + 1)
    .filter((each) => each.session !== run.session && each.exitCode === 0).map((each) => each.milliseconds!);
  const duration = run.milliseconds ?? now - run.start;
  const usual = usualDurationIfOdd(duration, earlier);
  if (usual === undefined) return undefined;
  // A running job is late only once it has outlasted every recent run.
  if (run.result === "running" && duration <= Math.max(...earlier)) return undefined;
  const verb = run.result === "running" ? "has been running for" : "took";
  const detail = `it ${verb} ${formatSeconds(duration / 1000)}; usual is ${formatSeconds(usual / 1000)}`;
  return { job: run.job, problem: "unusual", time: run.start, detail };
}

function blockedStarts({ job, start }: Run, history: Runs): Finding | undefined {
  const skipped = history.latest(job, ["overlap"], OVERLAPS_WHEN_STUCK).filter((run) => run.start >= start);
  if (skipped.length < OVERLAPS_WHEN_STUCK) return undefined;
  const detail = `its starts are skipped, because the run of ${formatTimestamp(start)} still goes on`;
  return { job, problem: "missed", time: skipped.at(-1)!.start, detail };
}

function missedStart(job: RosterJob, slot: Slot, history: Runs, now: number): Finding | undefined {
  const deadline = now - job.settings.graceSeconds * 1000;
  const due = slot.times.previous(deadline);
  const [last] = history.latest(job.name, ANY_RESULT);
  if (due === undefined || (last && last.start >= due - EARLY_START_MS)) return undefined;
  // A job waits for those before it on its line.
  const isWaiting = slot.predecessors.flatMap((name) => history.latest(name, ["running", "ok"])).some((run) =>
    run.result === "running" || (run.start <= deadline && run.start + run.milliseconds! > deadline)
  );
  if (isWaiting) return undefined;
  const lastStart = last ? `last start ${formatTimestamp(last.start)}` : "it never ran";
  const detail = `${slot.queue} did not start it; ${lastStart}`;
  return { job: job.name, problem: "missed", time: due, detail };
}
