import { lstatSync, realpathSync, type Stats, statSync } from "node:fs";
import { basename, dirname, join } from "@std/path";
import { ignoring } from "../../../platform/errno.ts";
import { listFolder, OUT_OF_REACH } from "./folder_listing.ts";
import { isReadableName, uncompressedName } from "./rotated_names.ts";

/** A file in a log's folder. */
export interface Neighbour {
  path: string;
  facts: Stats;
  /** Whether its name is that of a rotation of the log. Any other counts only if it continues what was read. */
  isRotation: boolean;
}

/**
 * The files beside a log that may hold its lines, oldest first. `isWide` adds all others. `isFollowed` tells the files
 * that are logs in their own right.
 */
export function listNeighbours(log: string, isWide: boolean, isFollowed: (path: string) => boolean): Neighbour[] {
  const [folder, own] = placeOf(log);
  const { names, rotations } = listFolder(folder);
  const ownNames = new Set(rotations.get(own));
  return [...isWide ? names : ownNames].flatMap((name) => {
    // While both exist, the compressed file is still being written.
    const isUnfinished = name !== uncompressedName(name) && uncompressedName(name) !== own &&
      names.has(uncompressedName(name));
    if (name === own || isUnfinished || !isReadableName(name)) return [];
    const path = join(folder, name);
    const isRotation = ownNames.has(name) && (uncompressedName(name) === own || !isFollowed(uncompressedName(path)));
    const facts = ignoring(OUT_OF_REACH, () => statSync(path));
    return facts?.isFile() ? { path, facts, isRotation } : [];
  }).sort(oldestFirst);
}

/** Whether a log has rotations in a compressed form that cannot be read. */
export function hasUnreadableRotations(log: string): boolean {
  const [folder, own] = placeOf(log);
  return listFolder(folder).rotations.get(own)?.some((name) => !isReadableName(name)) ?? false;
}

/** The same for two listings exactly if no rotation was renamed, added or removed between them. */
export function arrangementOf(neighbours: readonly Neighbour[]): string {
  return neighbours.filter(({ isRotation }) => isRotation).map(({ path, facts }) => `${facts.ino} ${path}`).sort()
    .join("\n");
}

/** Changes whenever a file is written or replaced. */
export function signatureOf(facts: Stats | undefined): string {
  return facts ? `${facts.ino} ${facts.size} ${facts.mtimeMs}` : "";
}

/** Where a log and its rotations lie: for a link, that is at its target. */
export function placeOf(log: string): [folder: string, name: string] {
  const real = ignoring(OUT_OF_REACH, () => lstatSync(log).isSymbolicLink() && realpathSync(log)) || log;
  return [dirname(real), basename(real)];
}

function oldestFirst(a: Neighbour, b: Neighbour): number {
  // Numbers count up with age, and dates down.
  const number = ({ path }: Neighbour): number => Number(/\.(\d{1,4})(\.gz)?$/.exec(path)?.[1]);
  return number(b) - number(a) || a.facts.mtimeMs - b.facts.mtimeMs || (a.path < b.path ? -1 : 1);
}
