import { realpathSync, statSync } from "node:fs";
import { basename, dirname, join, resolve } from "@std/path";
import { ignoring } from "../../platform/errno.ts";
import { expandGlob, hasWildcards } from "../../store/files.ts";
import { readTextFile } from "../../text/decode.ts";
import { EMBEDDED_PATTERNS } from "./embedded.ts";

/** A pattern file's text, and where it came from. */
export interface PatternSource {
  /** For messages: a path, or `embedded:NAME`. */
  name: string;
  /** Absent for an embedded file. */
  realPath?: string;
  text: string;
}

/** Where pattern files are looked for. */
export interface SearchPlaces {
  /** The home's `var/logcheckd/pattern`. */
  folder: string;
  /** Makes `NAME.OSID` in that folder win over `NAME`. */
  osid?: string;
}

/** The folder of pattern files in a home. */
export function patternFolder(home: string): string {
  return join(home, "var", "logcheckd", "pattern");
}

/** The file of this bare name in the home, else the embedded one. */
export function findByName(name: string, { folder, osid }: SearchPlaces): PatternSource | undefined {
  if (basename(name) !== name) return undefined;
  const path = [...osid ? [`${name}.${osid}`] : [], name].map((each) => join(folder, each)).find(isReadableAsFile);
  if (path) return readSource(path);
  const text = EMBEDDED_PATTERNS.get(name);
  return text === undefined ? undefined : { name: `embedded:${name}`, text };
}

/** The file at this path, if there is one. */
export function findByPath(path: string): PatternSource | undefined {
  return isReadableAsFile(path) ? readSource(path) : undefined;
}

/** What `@include GLOB` in `from` stands for: files beside it, else a bare name as `findByName` has it. */
export function findIncluded(glob: string, from: PatternSource, places: SearchPlaces): PatternSource[] {
  const folder = from.realPath ? dirname(from.name) : places.folder;
  if (hasWildcards(glob)) {
    // As run-parts does, this passes over what editors and package managers leave behind.
    const isLeftover = (path: string): boolean => /(~|\.(bak|swp|dpkg-\w+|rpm(new|save)))$/.test(path);
    const sources = expandGlob(glob, folder).filter((path) => !isLeftover(path) && isReadableAsFile(path));
    return sources.map(readSource).filter(({ realPath }) => realPath !== from.realPath);
  }
  const isInHome = resolve(folder) === resolve(places.folder);
  const source = (isInHome ? findByName(glob, places) : undefined) ?? findByPath(resolve(folder, glob)) ??
    findByName(glob, places);
  // A file can extend its embedded twin by including its own name.
  const twin = source?.realPath === from.realPath && from.realPath ? EMBEDDED_PATTERNS.get(glob) : undefined;
  return twin !== undefined ? [{ name: `embedded:${glob}`, text: twin }] : source ? [source] : [];
}

function isReadableAsFile(path: string): boolean {
  return ignoring(["ENOENT", "ENOTDIR", "ENAMETOOLONG"], () => !statSync(path).isDirectory()) ?? false;
}

function readSource(path: string): PatternSource {
  // A pipe from the shell's <(…) has no real path.
  return { name: path, realPath: ignoring(["ENOENT"], () => realpathSync(path)) ?? path, text: readTextFile(path) };
}
