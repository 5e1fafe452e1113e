import { readdirSync, realpathSync, type Stats, statSync } from "node:fs";
import { basename, dirname, extname, join } from "@std/path";
import { ignoring } from "../../../platform/errno.ts";
import { isReadableName, rotatedFrom, uncompressedName } from "./rotated_names.ts";

const OUT_OF_REACH = ["ENOENT", "ENOTDIR", "EACCES", "EPERM", "ELOOP"];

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
  const real = ignoring(OUT_OF_REACH, () => realpathSync(log));
  const isLink = real !== undefined && basename(real) !== basename(log);
  const [folder, own] = [dirname(isLink ? real : log), basename(isLink ? real : log)];
  const stem = basename(own, extname(own));
  const names = new Set(
    ignoring(OUT_OF_REACH, () => readdirSync(folder))?.filter((name) => isWide || name.startsWith(stem)),
  );
  return [...names].flatMap((name) => {
    // While both exist, the compressed file is still being written.
    const isUnfinished = name !== uncompressedName(name) && uncompressedName(name) !== own &&
      names.has(uncompressedName(name));
    if (name === own || isUnfinished || !isReadableName(name)) return [];
    const isOwnName = rotatedFrom(name).includes(own);
    if (!isOwnName && !isWide) return [];
    const path = join(folder, name);
    const isRotation = isOwnName && (uncompressedName(name) === own || !isFollowed(uncompressedName(path)));
    const facts = ignoring(OUT_OF_REACH, () => statSync(path));
    return facts?.isFile() ? { path, facts, isRotation } : [];
  }).sort(oldestFirst);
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

function oldestFirst(a: Neighbour, b: Neighbour): number {
  // Numbers count up with age, and dates down.
  const number = ({ path }: Neighbour): number => Number(/\.(\d{1,4})(\.gz)?$/.exec(path)?.[1]);
  return number(b) - number(a) || a.facts.mtimeMs - b.facts.mtimeMs || (a.path < b.path ? -1 : 1);
}
