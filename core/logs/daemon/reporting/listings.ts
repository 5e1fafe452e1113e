import { showListing } from "../../../cli/listing.ts";
import { formatTimestamp } from "../../../text/time.ts";
import { hitsOf } from "../../report/selection.ts";
import { parseDefinitions } from "../config/definitions.ts";
import type { Layout } from "../config/layout.ts";
import { openConfig } from "../config/settings.ts";
import type { Snapshot } from "../state/snapshot.ts";
import { isForThisHost, takeInventory } from "./inventory.ts";
import { linesOf } from "./summary.ts";
import { Period } from "./trends.ts";

/** Lists the logfile lines of the configuration. */
export function listDefined(layout: Layout, asJson: boolean): void {
  const { definitions } = parseDefinitions(openConfig(layout));
  showListing({
    rows: definitions.map((definition) => ({ ...definition, appliesHere: isForThisHost(definition) })),
    json: (row) => row,
    columns: {
      LOGFILE: (row) => row.logfile,
      PATTERNFILE: (row) => row.pattern,
      LEVELS: (row) => row.levels.join(),
      INTERFACES: (row) => row.interfaces.join(),
      HOSTS: (row) => row.hosts,
      HERE: (row) => row.appliesHere ? "yes" : "no",
      DESCRIPTION: (row) => row.description,
    },
  }, { asJson });
}

/** Lists the logfiles that are monitored, with their hits in the active run, the last one and all. */
export function listMonitored(state: Snapshot, asJson: boolean): void {
  const runs = state.runs();
  const [active, last, all] = [runs.slice(-1), runs.slice(-2, -1), runs].map((each) => new Period(state, each));
  const rows = takeInventory(state.layout, state)
    .filter(({ id, status }) => status === "unreadable" || (id !== undefined && status !== "removed"))
    .map(({ name, id = 0, definition, status, problem, lastLine }) => ({
      logfile: name,
      pattern: definition!.pattern,
      status,
      problem: problem ?? null,
      run: state.activeRun,
      lines: linesOf(active.countsOf(id)),
      hits: hitsOf(active.countsOf(id)),
      levels: active.countsOf(id),
      lastRunHits: runs.length > 1 ? hitsOf(last.countsOf(id)) : null,
      totalHits: hitsOf(all.countsOf(id)),
      lastLine: lastLine ? formatTimestamp(lastLine * 1000) : null,
    }));
  showListing({
    rows,
    json: (row) => row,
    columns: {
      LOGFILE: (row) => row.logfile,
      PATTERNFILE: (row) => row.pattern,
      STATUS: (row) => row.status,
      RUN: (row) => row.run,
      LINES: (row) => row.lines,
      HITS: (row) => row.hits,
      LAST_RUN: (row) => row.lastRunHits ?? "-",
      ALL_RUNS: (row) => row.totalHits,
      LAST_LINE: (row) => row.lastLine ?? "-",
    },
  }, { asJson });
}
