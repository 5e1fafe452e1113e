import { formatMetrics, type Metric } from "../../../text/prometheus.ts";
import { byUrgency, STANDARD_LEVELS } from "../../levels.ts";
import { CALLS, MATCHES, type Segment } from "../state/segments.ts";
import type { Snapshot } from "../state/snapshot.ts";
import { takeInventory } from "./inventory.ts";

/** The state in Prometheus' text format. */
export function daemonMetrics(state: Snapshot, isRunning: boolean): string {
  const items = takeInventory(state.layout, state).filter(({ status }) => status !== "removed");
  const counts = state.counts(1, state.activeRun);
  const segments = state.segments();
  const interfaces = new Set([
    ...items.flatMap(({ definition }) => definition!.interfaces),
    ...segments.flatMap(({ stream }) => stream.startsWith(CALLS) ? stream.slice(CALLS.length) : []),
  ]);
  const dropped = new Map<string, number>(Object.entries(JSON.parse(state.value("dropped_calls"))));
  const bytesOf = (fits: (segment: Segment) => boolean): number =>
    segments.filter(fits).reduce((sum, { length, consumed }) => sum + length - consumed, 0);
  const perInterface = (valueOf: (name: string) => number): Metric["samples"] =>
    [...interfaces].map((name) => ({ labels: { interface: name }, value: valueOf(name) }));
  const metric = (name: string, help: string, given: Metric["samples"] | number | boolean): Metric => ({
    name: `lgcheckd_${name}`,
    type: name.endsWith("_total") ? "counter" : "gauge",
    help,
    samples: typeof given === "object" ? given : [{ value: Number(given) }],
  });

  // A series that starts at 0 lets a rule see the first match as an increase.
  const lines = items.flatMap(({ name: logfile, id }) => {
    const own = counts.get(id!) ?? {};
    const levels = id === undefined ? [] : byUrgency([...STANDARD_LEVELS, ...Object.keys(own)]);
    return levels.map((level) => ({ labels: { logfile, level }, value: own[level] ?? 0 }));
  });
  return formatMetrics([
    metric("up", "1 while the daemon runs.", isRunning),
    metric("collect_run", "The number of the active collection run.", state.activeRun),
    metric("collection_enabled", "1 unless collection is switched off.", state.value("collection") === "enabled"),
    metric("collection_suspended", "1 while disk space is short.", state.value("suspended") === "yes"),
    metric("interfaces_enabled", "1 unless interfaces are switched off.", state.value("interfacestart") === "enabled"),
    metric("burst_mode", "1 while writes are gathered.", isRunning && state.value("writemode") === "BURST"),
    metric("collected_bytes", "The size of the kept matches.", bytesOf(({ stream }) => stream.startsWith(MATCHES))),
    metric("lines_total", "Lines that were read, over all runs.", lines),
    metric(
      "source_up",
      "1 if the source exists and can be read.",
      items.map(({ name, status }) => ({ labels: { logfile: name }, value: Number(status === "ok") })),
    ),
    metric(
      "last_line_timestamp_seconds",
      "When the last line was read.",
      items.flatMap(({ name, lastLine }) => lastLine ? { labels: { logfile: name }, value: lastLine } : []),
    ),
    metric(
      "interface_pending_bytes",
      "The size of the calls that wait.",
      perInterface((name) => bytesOf(({ stream }) => stream === CALLS + name)),
    ),
    metric(
      "interface_dropped_calls_total",
      "Calls that a full queue turned away.",
      perInterface((name) => dropped.get(name) ?? 0),
    ),
  ]);
}
