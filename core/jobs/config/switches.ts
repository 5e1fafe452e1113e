import { dirname } from "@std/path";
import { unlessMissing } from "../../platform/errno.ts";
import { writeFileAtomic } from "../../store/atomic_write.ts";
import { ensureDir } from "../../store/files.ts";
import { refuseNewerFormat } from "../../store/format_version.ts";
import { withLock } from "../../store/lock.ts";
import { readTextFile } from "../../text/decode.ts";
import type { Instance } from "../instance.ts";

/** The two independent ways to keep a job from starting. */
export type Level = "disabled" | "locked";

/** Stands for every job, also those defined later. */
export const ALL = "all";

const FORMAT_VERSION = 1;
const HEADER = `# format ${FORMAT_VERSION}: one job a line; '${ALL}' is every job but those written as !NAME\n`;

/** Whether the entries of a level's file cover a job. */
export function covers(entries: readonly string[], job: string): boolean {
  return entries.includes(job) || (entries.includes(ALL) && !entries.includes(`!${job}`));
}

/** The entries after a job, or all, is switched off or on again. */
export function switched(entries: readonly string[], job: string, isOff: boolean): string[] {
  if (job === ALL) return isOff ? [ALL] : [];
  const others = entries.filter((entry) => entry !== job && entry !== `!${job}`);
  return covers(others, job) === isOff ? others : [...others, isOff ? job : `!${job}`];
}

/** Reads both levels, and returns a function that tells which of them hold a job back, the stronger first. */
export function readSwitches(instance: Instance): (job: string) => Level[] {
  const entries = { locked: readEntries(instance.locked), disabled: readEntries(instance.disabled) };
  return (job) => (["locked", "disabled"] as const).filter((level) => covers(entries[level], job));
}

/** Whether a level's file names this very job. */
export function isListed(instance: Instance, level: Level, job: string): boolean {
  return readEntries(instance[level]).includes(job);
}

/** Switches jobs off or on again at one level. */
export function writeSwitches(
  instance: Instance,
  level: Level,
  jobs: readonly string[],
  isOff: boolean,
): Promise<void> {
  const path = instance[level];
  ensureDir(dirname(path));
  return withLock(`${path}.lock`, () => {
    const entries = jobs.reduce((before, job) => switched(before, job, isOff), readEntries(path));
    writeFileAtomic(path, HEADER + entries.map((entry) => `${entry}\n`).join(""));
  });
}

function readEntries(path: string): string[] {
  const text = unlessMissing(() => readTextFile(path)) ?? "";
  refuseNewerFormat(path, Number(/^# format (\d+)/.exec(text)?.[1] ?? 0), FORMAT_VERSION);
  return text.replace(/#.*/g, "").match(/\S+/g) ?? [];
}
