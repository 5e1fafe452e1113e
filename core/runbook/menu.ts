import { type Dirent, readdirSync, statSync } from "node:fs";
import { basename, join, resolve } from "node:path";
import { ignoring, unlessMissing } from "../platform/errno.ts";
import { compareKeys, parseName, TITLE_FILE } from "./names.ts";
import { type Documentation, parseScript, parseTitleFile } from "./script.ts";
import { readSource } from "./source_file.ts";

/** A menu, which is a folder, or a menu point. */
export interface Entry {
  path: string;
  fileName: string;
  isMenu: boolean;
}

/** An entry as its menu lists it. */
export interface KeyedEntry extends Entry {
  key: string;
  name: string;
}

// Windows answers a name with a colon or an arrow in it with EINVAL.
const NOT_THERE = ["ENOENT", "ENOTDIR", "ELOOP", "ENAMETOOLONG", "EINVAL"];

/** The file or folder at a path, if there is one. */
export function entryAt(path: string): Entry | undefined {
  const facts = ignoring(NOT_THERE, () => statSync(path));
  return facts && { path, fileName: lastPart(resolve(path)), isMenu: facts.isDirectory() };
}

/** The name of what an absolute path leads to. The root has none, so it stands for itself. */
export function lastPart(path: string): string {
  return basename(path) || path;
}

/** The menus and menu points in a folder, in menu order. */
export function listMenu(folder: string): KeyedEntry[] {
  const entries: KeyedEntry[] = [];
  const prefix = join(folder, "_").slice(0, -1);
  // `listDir` would make every start of `doc` load @std/path.
  for (const found of readdirSync(folder, { withFileTypes: true })) {
    const parts = parseName(found.name);
    if (!parts) continue;
    const path = prefix + found.name;
    const facts = followed(found, path);
    // Reading a pipe or a device could block. A broken link stays, so that reading it reports it.
    if (facts && !facts.isFile() && !facts.isDirectory()) continue;
    entries.push({ key: parts.key, name: parts.name, path, fileName: found.name, isMenu: !!facts?.isDirectory() });
  }
  return entries.sort((a, b) => compareKeys(a.key, b.key) || (a.fileName < b.fileName ? -1 : 1));
}

function followed(found: Dirent, path: string): Pick<Dirent, "isFile" | "isDirectory"> | undefined {
  if (found.isFile() || found.isDirectory()) return found;
  return ignoring([...NOT_THERE, "EACCES"], () => statSync(path));
}

/** The file that documents an entry. */
export function sourcePath({ path, isMenu }: Entry): string {
  return isMenu ? join(path, TITLE_FILE) : path;
}

/** An entry's text and what that says of it. A menu needs no title file. */
export function readEntry(entry: Entry): Documentation & { text: string } {
  const text = entry.isMenu ? unlessMissing(() => readSource(sourcePath(entry))) ?? "" : readSource(entry.path);
  const { header, description, sections, problems } = entry.isMenu
    ? parseTitleFile(text)
    : parseScript(text, entry.fileName);
  return { text, header, description, sections, problems };
}
