import { lstatSync, writeFileSync } from "node:fs";
import { hostname } from "node:os";
import { join } from "@std/path";
import { UsageError } from "../../cli/errors.ts";
import { showListing } from "../../cli/listing.ts";
import { info, print, printJson, write } from "../../cli/output.ts";
import { isTerminal, STDOUT } from "../../platform/descriptors.ts";
import { unlessMissing } from "../../platform/errno.ts";
import { writeFileAtomic } from "../../store/atomic_write.ts";
import { ensureDir } from "../../store/files.ts";
import { painter, terminalColumns } from "../../text/terminal.ts";
import { soundDefinitions } from "../config/configuration.ts";
import { readSwitches } from "../config/switches.ts";
import { EXIT } from "../exit_codes.ts";
import { type Overview, readOverview } from "../health/overview.ts";
import { History } from "../history/history.ts";
import { dayOf, daysUpTo, parseStamp } from "../period.ts";
import { buildRoster, type RosterJob } from "../schedule/roster.ts";
import { readSchedule } from "../schedule/schedule.ts";
import { jobsListing, nextStartsListing } from "../views/job_listings.ts";
import { jobMetrics } from "../views/metrics.ts";
import { renderReport } from "../views/report.ts";
import { findingsListing } from "../views/run_listings.ts";
import { buildLanes, formatTimeline, laneJson } from "../views/timeline.ts";
import { type Action, type Request, show, viewOf } from "./request.ts";

const REPORT_DAYS = 7;
const MOST_REPORT_DAYS = 3660;

/** The subcommands that read the crontabs. */
export const actions: Readonly<Record<string, Action>> = {
  list: (request) => show(request, jobsListing(roster(request))),
  time: (request) => show(request, nextStartsListing(roster(request), Date.now())),
  timeline,
  check,
  report,
  metrics: async (request) => emit(request.args.value("output"), jobMetrics(await overviewOfMatchingJobs(request))),
};

function roster(request: Request): RosterJob[] {
  const { instance, command } = request;
  return buildRoster(soundDefinitions(request), readSchedule(instance, command), readSwitches(instance));
}

async function timeline(request: Request): Promise<number> {
  const now = Date.now();
  const day = daysUpTo(parseStamp(request.args.value("day") ?? dayOf(now)));
  const { query, asJson } = await viewOf(request);
  const runs = (await History.open(request.instance)).during(day);
  const lanes = buildLanes(roster(request), runs, day).filter(({ job }) => query?.test(job) ?? true);
  if (asJson) printJson(lanes.map(laneJson));
  else print(formatTimeline(lanes, day, now, terminalColumns(), painter()));
  return 0;
}

async function check(request: Request): Promise<number> {
  const view = await viewOf(request);
  const listing = findingsListing((await readOverview(request, request.command)).findings);
  // Silence when all is well, so that cron sends no mail.
  const count = showListing(listing, { ...view, hidesEmptyTable: request.args.has("quiet") || !isTerminal(STDOUT) });
  return count > 0 ? EXIT.failure : 0;
}

async function report(request: Request): Promise<number> {
  const { args, instance } = request;
  const days = args.integer("days", 1) ?? REPORT_DAYS;
  if (days > MOST_REPORT_DAYS) throw new UsageError(`--days takes at most ${MOST_REPORT_DAYS}`);
  const page = renderReport(await overviewOfMatchingJobs(request), hostname(), days);
  if (args.has("output") || !isTerminal(STDOUT)) return emit(args.value("output"), page);
  const path = join(instance.reports, `${instance.name}.html`);
  ensureDir(instance.reports);
  writeFileAtomic(path, page);
  info(`wrote ${path}`);
  return 0;
}

async function overviewOfMatchingJobs(request: Request): Promise<Overview> {
  const { query = { test: () => true } } = await viewOf(request);
  const overview = await readOverview(request, request.command);
  const jobs = overview.jobs.filter(({ name }) => query.test(name));
  return { ...overview, jobs, findings: overview.findings.filter(({ job }) => query.test(job)) };
}

function emit(path: string | undefined, text: string): number {
  if (path === undefined || path === "-") write(text);
  // Renaming onto a device such as /dev/stdout, or onto a link, would replace it.
  else if (unlessMissing(() => lstatSync(path))?.isFile() === false) writeFileSync(path, text);
  else writeFileAtomic(path, text);
  return 0;
}
