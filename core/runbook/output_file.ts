import { lstatSync, writeFileSync } from "node:fs";
import { basename, resolve } from "@std/path";
import { UserError } from "../cli/errors.ts";
import { unlessMissing } from "../platform/errno.ts";
import { writeFileAtomic } from "../store/atomic_write.ts";

/** Saves what was made from the files at `sources`, unless that would overwrite one of them. */
export function saveOutput(path: string, text: string, sources: readonly string[]): void {
  const present = unlessMissing(() => lstatSync(path));
  const target = resolve(path);
  const name = basename(target);
  const isSource = (source: string): boolean => source.endsWith(name) && resolve(source) === target;
  if (present && sources.some(isSource)) {
    throw new UserError(`${path}: the documentation is read from this file; give -o another name`);
  }
  // A rename would replace a link or a device such as /dev/stdout instead of writing to it.
  if (present && !present.isFile()) writeFileSync(path, text);
  else writeFileAtomic(path, text, { mode: present && present.mode & 0o777, durable: present !== undefined });
}
