import { existsSync, mkdirSync, readFileSync, unlinkSync, writeFileSync } from "node:fs";
import { dirname } from "@std/path";
import type { MenuChange } from "./mod.ts";

/** A file that puts a command into a menu. It must have the word `opsbox` in it, by which it is known as ours. */
export interface MenuFile {
  path: string;
  content: string | Uint8Array;
  isExecutable?: boolean;
}

function isOurs(path: string): boolean {
  return readFileSync(path, "latin1").replaceAll("\0", "").includes("opsbox");
}

/** Writes all of the files, or none if one would replace a file of another program. */
export function writeMenuFiles(files: readonly MenuFile[]): MenuChange {
  const foreign = files.find(({ path }) => existsSync(path) && !isOurs(path));
  if (foreign) return { changed: [], problem: `${foreign.path} belongs to another program; remove it and try again` };
  for (const { path, content, isExecutable } of files) {
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, content, { mode: isExecutable ? 0o755 : 0o644 });
  }
  return { changed: files.map(({ path }) => path) };
}

/** Removes those of the files that are there and ours. */
export function removeMenuFiles(files: readonly MenuFile[]): MenuChange {
  const changed = files.map(({ path }) => path).filter((path) => existsSync(path) && isOurs(path));
  for (const path of changed) unlinkSync(path);
  return { changed };
}

/** A shell command that runs these words with the script's own arguments after them. */
export function forwardingCommand(words: readonly string[]): string {
  return `exec ${words.map((word) => `'${word.replaceAll("'", "'\\''")}'`).join(" ")} "$@"`;
}
