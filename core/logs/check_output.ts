import { isTerminal, STDOUT } from "../platform/descriptors.ts";
import { counted, formatCount } from "../text/numbers.ts";
import { formatTable } from "../text/table.ts";
import { type Color, painter, printable, terminalColumns } from "../text/terminal.ts";
import { truncate } from "../text/width.ts";
import { byUrgency } from "./levels.ts";
import type { Report } from "./report/model.ts";

const FINDINGS_SHOWN = 10;
const COLORS: Readonly<Record<string, Color>> = { HIGH: "red", MEDIUM: "yellow", LOW: "blue", VERIFY: "green" };

/** A table of files by level, and the most urgent findings. */
export function formatSummary(report: Report): string {
  const paint = painter();
  const colored = (level: string, text: string): string => level in COLORS ? paint(COLORS[level], text) : text;
  const levels = byUrgency(report.levels);
  const rows = report.files.map(({ name, counts }) => [name, ...levels.map((level) => counts[level])]);
  const table = formatTable(
    ["FILE", ...levels],
    rows,
    (cell, row, column) => column > 0 && rows[row][column] !== 0 ? colored(levels[column - 1], cell) : cell,
  );

  const findings = report.files.flatMap((file) => file.findings)
    .sort((a, b) => levels.indexOf(a.level) - levels.indexOf(b.level) || b.count - a.count);
  if (findings.length === 0) return `${table}\n\nNothing to report.`;
  const top = findings.slice(0, FINDINGS_SHOWN);
  const levelWidth = Math.max(...top.map(({ level }) => level.length));
  const countWidth = Math.max(...top.map(({ count }) => formatCount(count).length));
  const room = isTerminal(STDOUT) ? Math.max(20, terminalColumns() - levelWidth - countWidth - 4) : 200;
  const lines = top.map(({ level, count, template = "(other lines)" }) =>
    `${colored(level, level.padEnd(levelWidth))} ${formatCount(count).padStart(countWidth)}x ` +
    truncate(printable(template), room)
  );
  const rest = findings.length - top.length;
  return [table, "", ...lines, ...rest > 0 ? [`and ${counted(rest, "more finding")}`] : []].join("\n");
}
