import { Buffer } from "node:buffer";
import { escapeHtml } from "../../text/html.ts";
import { byUrgency, isCollected } from "../levels.ts";
import { type Finding, SHOWN_CHARACTERS } from "./findings.ts";
import type { FileReport, Report } from "./model.ts";

// Three budgets, in bytes of HTML, which together keep a page under 10 MB.
const FILES_BUDGET = 1_500_000;
const FINDINGS_BUDGET = 3_500_000;
const LINES_BUDGET = 4_000_000;
// What the markup around each takes at most.
const FILE_MARKUP = 500;
const LEVEL_MARKUP = 100;
const TREND_MARKUP = 450;
const FINDING_MARKUP = 400;
const LINE_MARKUP = 50;

/** What fits on the page, and what does not. */
export interface Selection {
  files: FileReport[];
  /** How many of its lines each shown finding shows. */
  shownLines: Map<Finding, number>;
  leftOut: { files: number; findings: number; lines: number; lineEnds: number };
}

const sizeOf = (text: string): number => Buffer.byteLength(escapeHtml(text));

/** How many of a file's lines are of levels that are collected. */
export function hitsOf(counts: Readonly<Record<string, number>>): number {
  return Object.entries(counts).reduce((sum, [level, count]) => isCollected(level) ? sum + count : sum, 0);
}

/** Chooses what the page shows. The urgent goes before the rest, and every finding gets a line before any gets two. */
export function select(report: Report): Selection {
  const levels = byUrgency(report.levels);
  const rankOf = (level: string): number => levels.indexOf(level);
  const urgency = (file: FileReport): number =>
    rankOf(levels.find((level) => file.counts[level] > 0) ?? levels.at(-1)!);
  const fileSize = ({ name, description = "", notes, trends = [] }: FileReport): number =>
    FILE_MARKUP + levels.length * LEVEL_MARKUP + trends.length * TREND_MARKUP +
    2 * sizeOf(name + description + notes.join());
  const chosen = new Set(fitting(report.files.toSorted((a, b) => urgency(a) - urgency(b)), fileSize, FILES_BUDGET));
  const files = report.files.filter((file) => chosen.has(file));

  const byImportance = files.flatMap((file) => file.findings)
    .sort((a, b) => rankOf(a.level) - rankOf(b.level) || b.count - a.count);
  // The markup around a placeholder at most doubles its size.
  const findingSize = ({ template = "", level }: Finding): number => FINDING_MARKUP + 2 * sizeOf(template + level);
  const findings = fitting(byImportance, findingSize, FINDINGS_BUDGET);

  const inTurns = findings.flatMap((finding) => finding.lines.map(({ text }, turn) => ({ finding, text, turn })))
    .sort((a, b) => a.turn - b.turn);
  const lines = fitting(inTurns, ({ text }) => LINE_MARKUP + sizeOf(text), LINES_BUDGET);
  const shownLines = new Map(findings.map((finding) => [finding, 0]));
  for (const { finding, turn } of lines) shownLines.set(finding, turn + 1);

  const all = report.files.flatMap((file) => file.findings);
  const leftOut = {
    files: report.files.length - files.length,
    findings: all.length - findings.length,
    lines: all.reduce((sum, { count }) => sum + count, 0) - lines.length,
    lineEnds: lines.filter(({ text }) => text.length > SHOWN_CHARACTERS).length,
  };
  return { files, shownLines, leftOut };
}

function fitting<T>(items: readonly T[], size: (item: T) => number, budget: number): T[] {
  let used = 0;
  const end = items.findIndex((item) => (used += size(item)) > budget);
  return items.slice(0, end < 0 ? items.length : end);
}
