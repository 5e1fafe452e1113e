import { hostname } from "node:os";
import { join } from "@std/path";
import { warn } from "../../../cli/output.ts";
import { VERSION } from "../../../cli/suite.ts";
import { unlessMissing } from "../../../platform/errno.ts";
import { readTextFile } from "../../../text/decode.ts";
import { counted, formatCount } from "../../../text/numbers.ts";
import { formatTimestamp } from "../../../text/time.ts";
import { byUrgency, STANDARD_LEVELS } from "../../levels.ts";
import type { FileSummary, Summary } from "../../report/model.ts";
import { hitsOf } from "../../report/selection.ts";
import { readEnvironment } from "../config/environment.ts";
import type { Setup } from "../config/settings.ts";
import type { Counts, Snapshot } from "../state/snapshot.ts";
import { type Item, takeInventory } from "./inventory.ts";
import { type Period, trendsAgainstEarlier } from "./trends.ts";

const NAMES_SHOWN = 20;

/** How many lines there are of all levels. */
export function linesOf(counts: Readonly<Counts>): number {
  return Object.values(counts).reduce((sum, count) => sum + count, 0);
}

/** All that a report says beside its findings. `collected` is the number of matches at hand, by logfile id. */
export function summarise(setup: Setup, state: Snapshot, period: Period, collected: Map<number, number>): Summary {
  const items = takeInventory(setup.layout, state);
  const trendsOf = trendsAgainstEarlier(state, period);
  const files = items.filter(({ id }) => id !== undefined).map((item): FileSummary => {
    const counts = period.countsOf(item.id!);
    const notes = notesOn(item, hitsOf(counts) - (collected.get(item.id!) ?? 0));
    return { name: item.name, description: item.definition?.description, counts, notes, trends: trendsOf(item.id!) };
  });
  const total = (measure: (counts: Readonly<Counts>) => number): number =>
    files.reduce((sum, { counts }) => sum + measure(counts), 0);
  const named = (title: string, fits: (item: Item) => boolean): [string, string][] => {
    const names = items.filter(fits).map(({ name, problem }) => problem ? `${name} (${problem})` : name);
    const rest = names.length > NAMES_SHOWN ? ` and ${formatCount(names.length - NAMES_SHOWN)} more` : "";
    return names.length > 0 ? [[title, names.slice(0, NAMES_SHOWN).join(", ") + rest]] : [];
  };
  const [first, last] = [period.runs[0], period.runs.at(-1)!];
  const server = readEnvironment(setup.layout.environments, warn);
  const switches = `collection ${collectionOf(state)}, interfaces ${state.value("interfacestart")}`;
  return {
    subtitle: `${hostname()}, ${last.end}`,
    general: [
      ...server.name === "unknown"
        ? []
        : [["Environment", `${server.name}: ${server.description} (${server.customer})`] as const],
      ["Collect run", `${first === last ? "" : `${first.run} to `}${last.run}, from ${first.begin} to ${last.end}`],
      [
        "Checked",
        `${counted(total(linesOf), "line")} in ${counted(files.length, "file")}; ${formatCount(total(hitsOf))} matched`,
      ],
      ...named("Missing", ({ status }) => status === "missing"),
      ...named("Unreadable", ({ status }) => status === "unreadable"),
      ...named("Not yet read", ({ status }) => status === "pending"),
      ...named("Silent", ({ status, id }) => status === "ok" && linesOf(period.countsOf(id!)) === 0),
      ["Made by", `lgcheckd (opsbox ${VERSION}); ${switches}`],
    ],
    levels: byUrgency([...STANDARD_LEVELS, ...files.flatMap(({ counts }) => Object.keys(counts))]),
    files,
    style: styleOf(setup),
  };
}

/** Whether matches are being kept: `enabled`, `disabled` or `suspended`. */
export function collectionOf(state: Snapshot): string {
  const isSuspended = state.value("collection") === "enabled" && state.value("suspended") === "yes";
  return isSuspended ? "suspended" : state.value("collection");
}

function notesOn({ status, problem, lastLine }: Item, uncollected: number): string[] {
  const since = lastLine ? ` Its last line was read at ${formatTimestamp(lastLine * 1000)}.` : "";
  return [
    status === "missing" && `This file is missing.${since}`,
    status === "unreadable" && `Cannot be read: ${problem}.${since}`,
    status === "removed" && "No longer in the configuration.",
    uncollected > 0 &&
    `${counted(uncollected, "match", "matches")} counted while collection was disabled or suspended.`,
  ].filter((note) => note !== false);
}

function styleOf({ layout, settings: { reportStyle } }: Setup): string | undefined {
  if (reportStyle === undefined) return undefined;
  const path = join(layout.styles, `${reportStyle.replace(/\.css$/i, "")}.css`);
  const style = unlessMissing(() => readTextFile(path));
  if (style === undefined && reportStyle.toLowerCase() !== "default") warn(`REPORT_STYLE: ${path} does not exist`);
  return style;
}
