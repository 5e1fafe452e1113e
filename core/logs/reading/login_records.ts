import { basename } from "@std/path";

/** Whether a file's name is that of login records. They are binary, and `lastlog` can be a sparse terabyte of NULs. */
export function isLoginRecords(path: string): boolean {
  return /^(lastlog|faillog|tallylog|[bwu]tmpx?)\b/.test(basename(path));
}
