import { hostname } from "node:os";
import { join } from "@std/path";
import { info } from "../../../cli/output.ts";
import { collectGarbage } from "../../../platform/runtime.ts";
import { freeTimestampedPath } from "../../../store/file_facts.ts";
import { ensureDir } from "../../../store/files.ts";
import { withLock } from "../../../store/lock.ts";
import type { Report } from "../../report/model.ts";
import { type Collector, ReportBuilder } from "../../report/report_builder.ts";
import { familiarWith } from "../../report/template.ts";
import { wallClock } from "../../timestamp.ts";
import type { Setup } from "../config/settings.ts";
import { ask, prepareState } from "../control/client.ts";
import { MATCHES, readEntries } from "../state/segments.ts";
import { Snapshot } from "../state/snapshot.ts";
import { summarise } from "./summary.ts";
import { Period } from "./trends.ts";

const BYTES_BETWEEN_COLLECTIONS = 12 << 20;

/**
 * Ends the active run, writes its report and returns the path. The page is made in this process, so the daemon goes on
 * reading. A run counts as reported only once its page is on disk; until then, each new report covers it too.
 */
export function createReport(setup: Setup): Promise<string> {
  const { layout, settings } = setup;
  prepareState(layout);
  return withLock(layout.reportLock, async () => {
    const path = unusedPath(settings.reportFolder);
    const builder = new ReportBuilder(path);
    try {
      const run = await Snapshot.use(layout, (state) => state.activeRun);
      info(`create report for collect run '${run}'.`);
      await ask(layout, { kind: "endRun", run });
      const report = await Snapshot.use(layout, (state) => assemble(setup, state, run, builder));
      collectGarbage();
      const archive = builder.write(report);
      info(`report file is '${path}'.`);
      if (archive) info(`every match is in '${archive}'.`);
      collectGarbage();
      const templates = report.files.flatMap(({ findings }) => findings.flatMap(({ template }) => template ?? []));
      await ask(layout, {
        kind: "reported",
        run,
        templates: [...new Set(templates)],
        cleans: settings.cleansAfterReport,
      });
      if (settings.cleansAfterReport) info(`collection match data for collect run '${run}' deleted.`);
      info(`active collect run is now '${run + 1}'.`);
      return path;
    } finally {
      builder.close();
    }
  }, 600_000);
}

function unusedPath(folder: string): string {
  ensureDir(folder);
  const host = hostname().replace(/[^\w.-]/g, "_");
  return freeTimestampedPath((stamp) => join(folder, `logcheck.${host}.${stamp}.html`));
}

function assemble(setup: Setup, state: Snapshot, lastRun: number, builder: ReportBuilder): Report {
  const reported = Number(state.value("reported_run"));
  const period = new Period(state, state.runs().filter(({ run }) => run > reported && run <= lastRun));
  const collected = feed(builder, state, period);
  const report = builder.assemble(summarise(setup, state, period, collected));
  const isFamiliar = familiarWith(state.rows<{ text: string }>("SELECT text FROM template").map(({ text }) => text));
  for (const finding of report.files.flatMap(({ findings }) => findings)) {
    finding.isNew = finding.template !== undefined && !isFamiliar(finding.template);
  }
  return report;
}

/** Gives the builder the matches of a period, and returns how many each logfile has. */
function feed(builder: ReportBuilder, state: Snapshot, { runs }: Period): Map<number, number> {
  const names = state.logfiles();
  const collected = new Map<number, number>();
  const collectors: Record<string, Collector>[] = [];
  let [lastTime, found, fed] = [NaN, NaN, 0];
  for (const segment of runs.flatMap(({ run }) => state.segments(MATCHES + run))) {
    for (const { time, logfile, level, message } of readEntries(state.layout.segments, segment, 0)) {
      if (!names.has(logfile)) continue;
      if (time !== lastTime) [lastTime, found] = [time, wallClock(time * 1000)];
      const collect = (collectors[logfile] ??= {})[level] ??= builder.collector(
        names.get(logfile)!,
        level,
        wallClock(),
      );
      collect({ text: message, time: undefined, found });
      collected.set(logfile, (collected.get(logfile) ?? 0) + 1);
      // A line's objects weigh about as much as a hundred characters.
      if ((fed += message.length + 100) < BYTES_BETWEEN_COLLECTIONS) continue;
      fed = 0;
      collectGarbage();
    }
  }
  return collected;
}
