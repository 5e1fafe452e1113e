// Synchronous helpers under the names that @std/fs gives them; that package is not on npm.
import { type Dirent, existsSync, lstatSync, mkdirSync, readdirSync, rmdirSync, unlinkSync } from "node:fs";
import { globToRegExp, isAbsolute, join, SEPARATOR } from "@std/path";
import { ignoring, unlessMissing } from "../platform/errno.ts";

/** Something that `walk` found. */
export interface WalkEntry {
  path: string;
  entry: Dirent;
}

/** `join` for a path that is already normal, and a plain name. It spares a brief run reading each path again. */
export function childPath(folder: string, name: string | number): string {
  return folder.endsWith(SEPARATOR) ? folder + name : folder + SEPARATOR + name;
}

/** Creates a folder and its parents, unless they exist. */
export function ensureDir(path: string, mode?: number): void {
  mkdirSync(path, { recursive: true, mode });
}

/** A folder's entries, sorted by name. */
export function listDir(path: string): Dirent[] {
  return readdirSync(path, { withFileTypes: true }).sort((a, b) => a.name < b.name ? -1 : 1);
}

/**
 * Everything below a folder, in name order, without following links. A folder that cannot be read goes to `onError`,
 * if there is one.
 */
export function* walk(
  root: string,
  options: { skip?: (found: WalkEntry) => boolean; onError?: (error: unknown) => void } = {},
): Generator<WalkEntry> {
  let entries: Dirent[] = [];
  try {
    entries = listDir(root);
  } catch (error) {
    if (!options.onError) throw error;
    options.onError(error);
  }
  for (const entry of entries) {
    const found = { path: join(root, entry.name), entry };
    if (options.skip?.(found)) continue;
    yield found;
    if (entry.isDirectory()) yield* walk(found.path, options);
  }
}

/** Whether a path has any of the wildcards `*`, `?`, `[…]` and `{…}`. */
export function hasWildcards(path: string): boolean {
  return /[*?]|\[.+\]|\{.*,.*\}/.test(path);
}

/** The existing paths that match a glob, sorted. As in a shell, wildcards skip dot files; `**` spans folders. */
export function expandGlob(glob: string, root = "."): string[] {
  const [first, ...others] = glob.replaceAll(SEPARATOR, "/").split("/");
  const start = isAbsolute(glob) ? [first + SEPARATOR] : expandSegment(root, first);
  const paths = others.reduce((found, segment) => found.flatMap((path) => expandSegment(path, segment)), start);
  return [...new Set(paths)].filter((path) => existsSync(path)).sort();
}

function expandSegment(folder: string, segment: string): string[] {
  if (!hasWildcards(segment)) return [join(folder, segment)];
  const entries = (ignoring(["ENOENT", "ENOTDIR", "EACCES"], () => listDir(folder)) ?? [])
    .filter(({ name }) => segment.startsWith(".") || !name.startsWith("."));
  if (segment === "**") {
    const below = entries.filter((entry) => entry.isDirectory());
    return [folder, ...below.flatMap(({ name }) => expandSegment(join(folder, name), segment))];
  }
  const pattern = globToRegExp(segment, { extended: false });
  return entries.filter(({ name }) => pattern.test(name)).map(({ name }) => join(folder, name));
}

/** Removes a file, or a folder with all in it, if it exists. `fs.rmSync` fails under Wine. */
export function remove(path: string): void {
  unlessMissing(() => {
    if (!lstatSync(path).isDirectory()) return unlinkSync(path);
    for (const name of readdirSync(path)) remove(join(path, name));
    rmdirSync(path);
  });
}
