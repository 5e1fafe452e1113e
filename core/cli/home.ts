import { existsSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { folders } from "../platform/folders/mod.ts";
import { invokedPath } from "../platform/invocation.ts";

/**
 * The folder where `etc/`, `lib/` and `var/` start: `$OPSBOX_HOME`; else the edrc or WinTools tree that this program
 * was called from, known by `etc/edrc.cfg` or `etc/NAME.cfg` for one of `configNames`; else the user's data folder.
 */
export function findHome(...configNames: string[]): string {
  return findHomeFrom(invokedPath(), ...configNames);
}

/** The home as `findHome` would give it, had this program been called by the path `program`. */
export function findHomeFrom(program: string, ...configNames: string[]): string {
  if (process.env.OPSBOX_HOME) return resolve(process.env.OPSBOX_HOME);
  const tree = dirname(dirname(program));
  for (const name of ["edrc", ...configNames]) if (existsSync(join(tree, "etc", `${name}.cfg`))) return tree;
  return join(folders.userData(), "opsbox");
}
