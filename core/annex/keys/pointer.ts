import { hashDirMixed } from "./hash_dirs.ts";
import { keyFromFileName, keyToFileName } from "./key.ts";

/** A longer file is never a pointer. */
export const MAX_POINTER_BYTES = 32_768;

/** What git holds for an unlocked file. */
export function formatPointer(key: string): string {
  return `/annex/objects/${keyToFileName(key)}\n`;
}

/** What the link at `path`, from the top of the repository, points to when it is a locked file. */
export function linkTarget(path: string, key: string): string {
  const name = keyToFileName(key);
  return `${"../".repeat(path.split("/").length - 1)}.git/annex/objects/${hashDirMixed(key)}${name}/${name}`;
}

/** The key in a pointer file or in the target of a link, if it is one of the annex. */
export function parsePointer(text: string): string | undefined {
  const end = text.indexOf("\n");
  const first = end < 0 ? text : text.slice(0, end);
  // Anything else after the first line is content that someone appended.
  if (end >= 0 && !text.slice(end + 1).split("\n").every(isTrailingLine)) return undefined;
  const target = first.replace(/\r$/, "").replaceAll("\\annex\\objects\\", "/annex/objects/");
  if (!target.includes("/annex/objects/")) return undefined;
  const separator = target === first || !target.includes("\\") ? "/" : "\\";
  return keyFromFileName(target.slice(target.lastIndexOf(separator) + 1));
}

function isTrailingLine(line: string, at: number, lines: string[]): boolean {
  return at === lines.length - 1 ? line === "" : line.includes("/annex/");
}
