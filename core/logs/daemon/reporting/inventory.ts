import { existsSync } from "node:fs";
import { unlessRefused } from "../../../cli/errors.ts";
import { type Definition, parseDefinitions } from "../config/definitions.ts";
import type { Layout } from "../config/layout.ts";
import { appliesHere, targetOf } from "../config/plan.ts";
import { openConfig } from "../config/settings.ts";
import { isJournal } from "../sources/journal_entries.ts";
import { globTest, isGlob } from "../sources/resolve.ts";
import { NOTE } from "../sources/source.ts";
import type { Snapshot } from "../state/snapshot.ts";

/** A logfile that has existed, or a LOGFILE of which none has yet. */
export interface Item {
  name: string;
  id?: number;
  /** Absent if the configuration no longer names it. */
  definition?: Definition;
  status: "ok" | "missing" | "unreadable" | "pending" | "removed";
  problem?: string;
  /** When its last line was read, in seconds since 1970. */
  lastLine?: number;
}

/** What the state and the configuration know of all sources, by name. */
export function takeInventory(layout: Layout, state: Snapshot): Item[] {
  const lines = parseDefinitions(openConfig(layout)).definitions.filter(isForThisHost).map((definition) => {
    const target = targetOf(definition, layout.home);
    return { definition, target, names: isGlob(target) ? globTest(target) : (name: string) => name === target };
  });
  const ids = new Map([...state.logfiles()].map(([id, name]) => [name, id]));
  const [problems, lastLines] = [state.notes<string>(NOTE.problem), state.notes<number>(NOTE.lastLine)];
  const known = [...new Set([...ids.keys(), ...problems.keys()])];
  const unseen = new Set(lines.filter(({ names }) => !known.some(names)).map(({ target }) => target));

  return [...known, ...unseen].sort().flatMap((name): Item | never[] => {
    const [id, problem] = [ids.get(name), problems.get(name)];
    const definition = lines.find(({ target, names }) => target === name || names(name))?.definition;
    if (!definition) return id === undefined ? [] : { name, id, status: "removed", lastLine: lastLines.get(name) };
    const exists = isJournal(name) || existsSync(name);
    const status = problem ? "unreadable" : !exists ? "missing" : id === undefined ? "pending" : "ok";
    return { name, id, definition, status, problem, lastLine: lastLines.get(name) };
  });
}

/** Whether a line is meant for this host. One whose HOSTS is invalid is meant for none. */
export function isForThisHost(definition: Definition): boolean {
  return unlessRefused(() => appliesHere(definition)) ?? false;
}
