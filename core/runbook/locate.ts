import { existsSync } from "node:fs";
import { dirname, join, resolve, sep } from "node:path";
import { readConfig } from "../cli/config.ts";
import { UserError } from "../cli/errors.ts";
import { findHome } from "../cli/home.ts";
import { didYouMean } from "../cli/suggest.ts";
import { ignoring } from "../platform/errno.ts";
import { type Entry, entryAt, type KeyedEntry, lastPart, listMenu } from "./menu.ts";
import { isNameOf, labelOf, parseName, TITLE_FILE } from "./names.ts";

/** Where an entry is: the folder of its main menu, and the names that lead from there to it. */
export interface Place {
  baseFolder: string;
  menuPath: string[];
}

function configuredBase(): string {
  const home = findHome();
  // Another user's home, as under sudo, must not keep a script that was named by path from being shown.
  const path = join(home, "etc", "edrc.cfg");
  const config = existsSync(path) ? ignoring(["EACCES"], () => readConfig(path)) : undefined;
  return resolve(home, config?.text("SCRIPTS_BASEDIR") ?? "scripts");
}

/** The menu that keys refer to: `$EDRC_ENTRY_DIR`, else the current folder if it is a menu, else the main menu. */
export function currentMenu(errorPrefix = ""): Entry {
  const isInMenu = (): boolean => Boolean(ignoring(["EACCES", "ENOENT"], () => listMenu("."))?.length);
  const folder = process.env.EDRC_ENTRY_DIR || (isInMenu() ? "." : configuredBase());
  const menu = entryAt(folder);
  if (menu?.isMenu) return menu;
  const remedy = "give a path, or set EDRC_ENTRY_DIR, or SCRIPTS_BASEDIR in etc/edrc.cfg";
  throw new UserError(`${errorPrefix}no menu at ${folder}; ${remedy}`);
}

/** The entry that a user means by a path, or by keys or names such as `2`, `2/1` or `2:database -> 1:stop`. */
export function findEntry(wanted: string): Entry {
  const atPath = entryAt(wanted);
  if (atPath) return atPath.fileName === TITLE_FILE && !atPath.isMenu ? entryAt(dirname(wanted))! : atPath;

  // The part that exists as typed is a path. Keys may follow it.
  const folder = ancestorsOf(wanted).map(entryAt).find((entry) => entry?.isMenu);
  const steps = wanted.slice(folder?.path.length).split(/->|[\\/]/).map((step) => step.trim()).filter(Boolean);
  return follow(folder ?? currentMenu(`${wanted}: no such file, and `), steps, wanted);
}

/** The folders that a path names on its way, longest first. */
function ancestorsOf(path: string): string[] {
  return [...path.matchAll(/[\\/]/g)].map(({ index }) => path.slice(0, index + 1)).reverse();
}

function follow(start: Entry, steps: string[], wanted: string): Entry {
  return steps.reduce((menu: Entry, step) => {
    const entries = menu.isMenu ? listMenu(menu.path) : [];
    const found = matching(entries, step);
    if (found.length === 1) return found[0];
    const labels = found.map(({ fileName }) => labelOf(fileName));
    if (found.length > 1) throw new UserError(`${wanted}: could be ${labels.join(" or ")}; give the whole name`);
    const hint = didYouMean(step, entries.flatMap(({ name, fileName }) => [name, labelOf(fileName)]));
    throw new UserError(`${wanted}: no such file, and no menu point '${step}' in ${menu.path}${hint}`);
  }, start);
}

function matching(entries: KeyedEntry[], step: string): KeyedEntry[] {
  const tests: ((entry: KeyedEntry) => boolean)[] = [
    ({ key, fileName }) => key === step || isNameOf(fileName, step),
    ({ key, name }) => [key.toLowerCase(), name.toLowerCase()].includes(step.toLowerCase()),
  ];
  return tests.map((test) => entries.filter(test)).find((found) => found.length > 0) ?? [];
}

/** An entry's place below `SCRIPTS_BASEDIR` or, outside that, below the nearest folder that has no key. */
export function placeOf(entry: Entry): Place {
  const base = configuredBase();
  let path = resolve(entry.path);
  const isBelowBase = path === base || path.startsWith(join(base, sep));
  const menuPath: string[] = [];
  for (let isFolder = entry.isMenu;; path = dirname(path), isFolder = true) {
    const name = lastPart(path);
    menuPath.unshift(labelOf(name));
    if (isBelowBase ? path === base : isFolder && !parseName(name)) return { baseFolder: path, menuPath };
  }
}
