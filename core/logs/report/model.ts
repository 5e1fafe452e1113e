import type { Finding } from "./findings.ts";
import type { Chart } from "./timeline.ts";

/** How often a level has hits, beside how often it had in earlier runs, if there were any. */
export interface Trend {
  level: string;
  perDay: number;
  lastPerDay?: number;
  earlierPerDay?: number;
}

/** What the caller knows of one logfile. */
export interface FileSummary {
  name: string;
  description?: string;
  /** Lines by level, also those that were not collected. */
  counts: Readonly<Record<string, number>>;
  /** What the reader should know, such as that the file could not be read. */
  notes: readonly string[];
  trends?: readonly Trend[];
}

/** What the caller knows of the whole check. */
export interface Summary {
  /** Shown beside the title, such as the host and the time. */
  subtitle: string;
  /** The rows of the section General. */
  general: readonly (readonly [string, string])[];
  levels: readonly string[];
  files: readonly FileSummary[];
  /** CSS that follows the report's own. */
  style?: string;
}

/** A logfile with its findings, the most urgent first. */
export interface FileReport extends FileSummary {
  findings: readonly Finding[];
}

/** All that the page is made from. */
export interface Report extends Summary {
  files: readonly FileReport[];
  chart?: Chart;
  /** The name of the file beside the page that has every match, if the page has not. */
  archiveName: string;
}
