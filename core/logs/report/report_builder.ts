import { basename } from "@std/path";
import { AtomicFile } from "../../store/atomic_write.ts";
import { remove } from "../../store/files.ts";
import { byUrgency } from "../levels.ts";
import { readStamp } from "../timestamp.ts";
import { Archive } from "./archive.ts";
import { Allowance, Findings, type Occurrence } from "./findings.ts";
import type { Report, Summary } from "./model.ts";
import { isAbridged, renderReport } from "./page.ts";
import { select } from "./selection.ts";
import { messageStart } from "./template.ts";
import { Timeline } from "./timeline.ts";

/** Logs are not for everybody's eyes. */
const OWNER_ONLY = 0o600;

/** Takes the collected lines of one file and level. A line without a `time` gets that of its own stamp. */
export type Collector = (occurrence: Occurrence) => void;

/** The path of the archive that goes with a report. */
export function archivePathOf(reportPath: string): string {
  return `${reportPath.replace(/\.html?$/i, "")}.jsonl.gz`;
}

/** Gathers any number of matches in bounded memory, and writes them as a report. */
export class ReportBuilder {
  private readonly allowance = new Allowance();
  private readonly timeline = new Timeline();
  private readonly files = new Map<string, Map<string, Findings>>();
  private readonly archive?: Archive;

  /** Without a path, findings are gathered and nothing is written. */
  constructor(private readonly path?: string) {
    if (path === undefined) return;
    // A place that cannot be written to shows now, and not after the work.
    new AtomicFile(path).discard();
    this.archive = new Archive(archivePathOf(path), OWNER_ONLY);
  }

  /** `latest` is the wall-clock time that no line of the file lies after; it gives stamps their missing year. */
  collector(file: string, level: string, latest: number): Collector {
    const levels = this.files.get(file) ?? new Map<string, Findings>();
    const findings = levels.get(level) ?? new Findings(level, this.allowance);
    this.files.set(file, levels.set(level, findings));
    const prefix = Archive.prefix(file, level);
    return (occurrence) => {
      const stamp = readStamp(occurrence.text, latest);
      occurrence.time ??= stamp.time ?? occurrence.found;
      findings.add(occurrence, messageStart(occurrence.text, stamp.end));
      if (occurrence.time !== undefined) this.timeline.add(occurrence.time, level);
      this.archive?.add(prefix, occurrence);
    };
  }

  /** Joins what the caller knows with what was collected. */
  assemble(summary: Summary): Report {
    const files = summary.files.map((file) => {
      const levels = this.files.get(file.name) ?? new Map<string, Findings>();
      return { ...file, findings: byUrgency(levels.keys()).flatMap((level) => levels.get(level)!.list()) };
    });
    return { ...summary, files, chart: this.timeline.chart(), archiveName: basename(this.archive?.path ?? "") };
  }

  /** Puts the page safely on disk, after the archive if it needs one. Returns that archive's path. */
  write(report: Report): string | undefined {
    const selection = select(report);
    const archive = this.archive!;
    const page = new AtomicFile(this.path!, { mode: OWNER_ONLY });
    try {
      page.write(renderReport(report, selection));
      if (isAbridged(selection)) archive.commit();
      page.commit();
    } finally {
      page.discard();
    }
    if (isAbridged(selection)) return archive.path;
    // An earlier report's archive would pass for this one's.
    remove(archive.path);
  }

  /** Removes what is unfinished. Call it at the end, whatever happened. */
  close(): void {
    this.archive?.discard();
  }
}
