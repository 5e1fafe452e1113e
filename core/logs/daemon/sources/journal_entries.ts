import { Buffer } from "node:buffer";
import { statSync } from "node:fs";
import { resolve } from "@std/path";
import { UserError } from "../../../cli/errors.ts";
import { hasWildcards } from "../../../store/files.ts";
import { decodeLine } from "../../../text/decode.ts";
import { formatTimestamp } from "../../../text/time.ts";

const PREFIX = /^journal:/i;

/** The fields that a line is made of. */
export const FIELDS = ["MESSAGE", "_HOSTNAME", "SYSLOG_IDENTIFIER", "_COMM", "_PID", "SYSLOG_PID"];

/** An entry as `journalctl -o json` prints it. Binary values are arrays of bytes, and repeated fields are arrays. */
export type JournalEntry = Record<string, unknown>;

/** Whether a LOGFILE means the systemd journal. */
export function isJournal(logfile: string): boolean {
  return PREFIX.test(logfile);
}

/** What `journal:[PATH] [FIELD=VALUE...]` means to journalctl. */
export function journalArguments(logfile: string, home: string): string[] {
  const rest = logfile.replace(PREFIX, "").trim();
  const [path, ...matches] = ` ${rest}`.split(/\s+(?=[A-Z_][A-Z\d_]*=|\+(?:\s|$))/).map((word) => word.trim());
  if (path.startsWith("-")) throw new UserError(`expected journal:[PATH] [FIELD=VALUE...], not '${logfile}'`);
  if (path === "") return matches;
  const place = resolve(home, path);
  const isFile = hasWildcards(path) ||
    (statSync(place, { throwIfNoEntry: false })?.isFile() ?? /\.journal$/.test(path));
  return [`--${isFile ? "file" : "directory"}=${place}`, ...matches];
}

/** An entry as one line, the way rsyslog writes it to a file, so that the same patterns serve both. */
export function formatEntry(entry: JournalEntry): string {
  const [message, host, identifier, program, pid, claimedPid] = FIELDS.map((field) => textOf(entry[field]));
  const process = (identifier || program || "unknown") + (pid || claimedPid ? `[${pid || claimedPid}]` : "");
  const line = `${stampOf(Number(entry.__REALTIME_TIMESTAMP))} ${host || "localhost"} ${process}: ${message}`;
  return line.trimEnd().replace(/\r?\n/g, " ");
}

function textOf(value: unknown): string {
  if (!Array.isArray(value)) return typeof value === "string" ? value : "";
  return typeof value[0] === "number" ? decodeLine(Buffer.from(value), 0, value.length) : value.map(textOf).join(" ");
}

function stampOf(microseconds: number): string {
  const date = new Date(Math.floor(microseconds / 1000));
  const offset = -date.getTimezoneOffset();
  const zone = [Math.abs(offset) / 60, Math.abs(offset) % 60].map((part) => `${Math.floor(part)}`.padStart(2, "0"));
  const fraction = `${microseconds % 1e6}`.padStart(6, "0");
  return `${formatTimestamp(date).replace(" ", "T")}.${fraction}${offset < 0 ? "-" : "+"}${zone.join(":")}`;
}
