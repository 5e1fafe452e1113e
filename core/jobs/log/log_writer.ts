import { Buffer } from "node:buffer";
import { closeSync, fstatSync, openSync, readSync, writeSync } from "node:fs";
import { dirname } from "@std/path";
import { causeOf, isExpected } from "../../cli/errors.ts";
import { warn } from "../../cli/output.ts";
import { sleepSync } from "../../platform/sleep.ts";
import { ensureDir } from "../../store/files.ts";
import { printable } from "../../text/terminal.ts";
import { systemTimestamp } from "../../text/time.ts";
import type { Instance } from "../instance.ts";
import { formatRecord, type RunRecord } from "./records.ts";

/** Jobs print secrets, so the log is not for everyone. */
const LOG_MODE = 0o640;
const WRITE_IN_PROGRESS_MS = 5;

/**
 * Appends the lines of one session to the log. Each call is one write of whole lines, which the system keeps together
 * among concurrent writers. The log is opened anew each time, and so a running job follows a log switch.
 */
export class LogWriter {
  readonly session = Math.floor(Math.random() * 2 ** 40).toString(16).padStart(10, "0");
  private readonly speaker: string;
  private hasWarned = false;

  constructor(private readonly instance: Instance) {
    this.speaker = instance.name.replace(/[^\w.-]/g, "_");
    ensureDir(dirname(instance.log));
  }

  record(record: Omit<RunRecord, "session">): void {
    const { level, text } = formatRecord({ ...record, session: this.session });
    this.message(level, text);
  }

  message(level: string, text: string): void {
    this.append(Buffer.from(`${this.prefix(level)}${printable(text)}\n`));
  }

  /** Logs lines of a job's output, which are given one character a byte and hold no control characters. */
  output(level: "OUT" | "ERR", job: string, lines: readonly string[]): void {
    if (lines.length === 0) return;
    const prefix = Buffer.from(`${this.prefix(level)}${job}| `).toString("latin1");
    this.append(Buffer.from(`${prefix}${lines.join(`\n${prefix}`)}\n`, "latin1"));
  }

  private prefix(level: string): string {
    return `${systemTimestamp()} [${this.session}] ${this.speaker}-${level}: `;
  }

  /** A log that cannot be written stops no job. */
  private append(lines: Uint8Array): void {
    try {
      appendLines(this.instance.log, lines);
    } catch (error) {
      if (!isExpected(error)) throw error;
      if (!this.hasWarned) warn(`${this.instance.log}: ${causeOf(error)}; the log of this run is incomplete`);
      this.hasWarned = true;
    }
  }
}

function appendLines(path: string, lines: Uint8Array): void {
  const fd = openSync(path, "a+", LOG_MODE);
  try {
    const bytes = endsInsideLine(fd) ? Buffer.concat([Buffer.from("\n"), lines]) : lines;
    // The rest of a short write is dropped: after another writer's line it would start in the middle of a job's text.
    if (writeSync(fd, bytes) < bytes.length) throw Object.assign(new Error("short write"), { code: "ENOSPC" });
  } finally {
    closeSync(fd);
  }
}

/** Whether a crash or a full disk left half a line. */
function endsInsideLine(fd: number): boolean {
  const last = new Uint8Array(1);
  const { size } = fstatSync(fd);
  if (size === 0 || readSync(fd, last, 0, 1, size - 1) === 0 || last[0] === 0x0a) return false;
  // Another process may be in the middle of a write, and then the file goes on growing.
  sleepSync(WRITE_IN_PROGRESS_MS);
  return fstatSync(fd).size === size;
}
