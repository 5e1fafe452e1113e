import { hostname } from "node:os";
import type { Config } from "../../../cli/config.ts";
import { counted, formatCount } from "../../../text/numbers.ts";
import { printable } from "../../../text/terminal.ts";
import { formatTimestamp } from "../../../text/time.ts";
import type { Parcel, Transport } from "./transport.ts";

/** The keys that every digest has. */
export const DIGEST_KEYS = ["DIGEST_INTERVAL", "MAX_LINES"];

/** How much a digest holds and how often it goes out. */
export function digestLimits(config: Config, standardSeconds: number): Omit<Transport, "send"> {
  return {
    capacity: config.integer("MAX_LINES", 1) ?? 100,
    digestSeconds: config.seconds("DIGEST_INTERVAL") ?? standardSeconds,
  };
}

/** How many lines a parcel stands for. */
export function totalOf({ counts }: Parcel): number {
  return Object.values(counts).reduce((sum, count) => sum + count, 0);
}

/** One line: the host, and the matches by level. */
export function headlineOf({ counts }: Parcel): string {
  const levels = Object.entries(counts).map(([level, count]) => `${formatCount(count)} ${level}`);
  return `lgcheckd on ${hostname()}: ${levels.join(", ")}`;
}

/** The lines under the names of their logfiles, and how many were left out. */
export function digestText(parcel: Parcel): string {
  const sections = new Map<string, string>();
  for (const { time, logfile, level, message } of parcel.calls) {
    const line = `  ${formatTimestamp(time * 1000)} [${level}] ${printable(message)}\n`;
    sections.set(logfile, (sections.get(logfile) ?? `${printable(logfile)}\n`) + line);
  }
  const omitted = totalOf(parcel) - parcel.calls.length;
  return [...sections.values(), ...omitted > 0 ? [`and ${counted(omitted, "more line")}\n`] : []].join("\n");
}
