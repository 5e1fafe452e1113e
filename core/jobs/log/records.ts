// Every line of the log is `YYYY-MM-DD HH:MM:SS [SESSION] NAME-LEVEL: text`. A run record has the level START, END or
// SKIP. A job's output has OUT or ERR, and cannot hold a line break, so it can never pass for a record.
import { refuseNewerFormat } from "../../store/format_version.ts";

const FORMAT_VERSION = 1;

/** Why a job was not started. */
export const SKIPS = ["disabled", "locked", "overlap", "syntax"] as const;

/** The ways in which a run goes wrong. One that `died` has no end record. */
export const FAILURES = ["failed", "timeout", "interrupted", "died"] as const;

/** What became of a run. */
export type Result = "running" | "ok" | (typeof FAILURES)[number] | (typeof SKIPS)[number];

/** One run of a job, or one start that was skipped. */
export interface Run {
  session: string;
  job: string;
  /** Milliseconds since 1970. */
  start: number;
  result: Result;
  /** Null until the run has ended. */
  exitCode: number | null;
  /** Null until the run has ended, and for a skipped one. */
  milliseconds: number | null;
}

/** What one line of the log says of a run. A start record names the process that runs it. */
export interface RunRecord extends Run {
  runner: string | null;
}

const RECORD = /(?:^|\n)\d{4}-\d\d-\d\d \d\d:\d\d:\d\d \[(\w+)\] [\w.-]+-(?:START|END|SKIP): (\S+) v=(\d+) ([^\n]*)/g;
const FIELDS = /^start=(\S+Z) (?:runner=(\d+\.[\w-]+\.[\w-]+)|result=(\w+) exit=(\d+)(?: seconds=(\d+\.\d{3}))?);\r?$/;

/** Whether the job was not started. */
export function isSkipped({ result }: Run): boolean {
  return (SKIPS as readonly string[]).includes(result);
}

/** Whether the job was started and went wrong. */
export function isFailure({ result }: Run): boolean {
  return (FAILURES as readonly string[]).includes(result);
}

/** The level and text of a record. The closing `;` shows that a full disk has not cut it short. */
export function formatRecord(record: RunRecord): { level: string; text: string } {
  const head = `${record.job} v=${FORMAT_VERSION} start=${new Date(record.start).toISOString()}`;
  if (record.result === "running") return { level: "START", text: `${head} runner=${record.runner};` };
  const outcome = `${head} result=${record.result} exit=${record.exitCode}`;
  if (record.milliseconds === null) return { level: "SKIP", text: `${outcome};` };
  return { level: "END", text: `${outcome} seconds=${(record.milliseconds / 1000).toFixed(3)};` };
}

/** The records among whole lines of the log at `path`. Other lines, and damaged ones, are passed over. */
export function* parseRecords(lines: string, path: string): Generator<RunRecord> {
  for (const [, session, job, version, fields] of lines.matchAll(RECORD)) {
    refuseNewerFormat(path, Number(version), FORMAT_VERSION);
    const [, time, runner = null, result = "running", exitCode, seconds] = FIELDS.exec(fields) ?? [];
    const start = Date.parse(time);
    if (Number.isNaN(start)) continue;
    yield {
      session,
      job,
      start,
      runner,
      result: result as Result,
      exitCode: exitCode === undefined ? null : Number(exitCode),
      milliseconds: seconds === undefined ? null : Math.round(Number(seconds) * 1000),
    };
  }
}
