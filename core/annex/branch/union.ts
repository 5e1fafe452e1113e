import { records, terminated } from "../git/bytes.ts";

/** Every line of two versions of a file, once. Each line carries its time, so nothing needs resolving. */
export function unionMerge(ours: string, theirs: string): string {
  if (theirs === "" || theirs === ours) return ours;
  if (ours === "") return theirs;
  return terminated([...new Set([...records(ours, "\n"), ...records(theirs, "\n")])], "\n");
}
