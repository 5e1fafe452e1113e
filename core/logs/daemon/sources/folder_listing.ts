import { readdirSync, statSync } from "node:fs";
import { ignoring } from "../../../platform/errno.ts";
import { rotatedFrom } from "./rotated_names.ts";

/** The errors that mean that a path is not there for us. */
export const OUT_OF_REACH = ["ENOENT", "ENOTDIR", "EACCES", "EPERM", "ELOOP"];

/** File times are coarse, so a folder that changed more recently may change again without showing it. */
const QUIET_MS = 2000;
const FOLDERS_KEPT = 100;

/** The names in a folder, and for each log those of its rotations. */
export interface FolderListing {
  names: ReadonlySet<string>;
  rotations: ReadonlyMap<string, string[]>;
}

/** Without these, looking for the rotations of every log in a folder would take quadratic time. */
const kept = new Map<string, { signature: string; isQuiet: boolean; names: string[]; listing: FolderListing }>();

/** What a folder holds now. One that cannot be listed holds nothing. */
export function listFolder(folder: string): FolderListing {
  const facts = ignoring(OUT_OF_REACH, () => statSync(folder));
  const signature = `${facts?.ino} ${facts?.mtimeMs} ${facts?.ctimeMs}`;
  const last = kept.get(folder);
  if (last?.isQuiet && last.signature === signature) return last.listing;

  const isQuiet = facts !== undefined && Date.now() - Math.max(facts.mtimeMs, facts.ctimeMs) > QUIET_MS;
  const names = ignoring(OUT_OF_REACH, () => readdirSync(folder)) ?? [];
  const isSame = last?.names.length === names.length && names.every((name, at) => name === last.names[at]);
  const listing = isSame ? last.listing : index(names);
  if (kept.size === FOLDERS_KEPT) kept.clear();
  kept.set(folder, { signature, isQuiet, names, listing });
  return listing;
}

function index(names: string[]): FolderListing {
  const rotations = new Map<string, string[]>();
  for (const name of names) {
    for (const origin of rotatedFrom(name)) rotations.get(origin)?.push(name) ?? rotations.set(origin, [name]);
  }
  return { names: new Set(names), rotations };
}
