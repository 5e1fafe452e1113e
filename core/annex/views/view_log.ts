// .git/annex/viewlog has the recent views, newest first, in the notation in which Haskell shows a value.
import { Buffer } from "node:buffer";
import { readFileSync } from "node:fs";
import { unlessMissing } from "../../platform/errno.ts";
import { writeFileAtomic } from "../../store/atomic_write.ts";
import { decodeBytes, encodeBytes, records, terminated } from "../git/bytes.ts";
import type { Repository } from "../repository.ts";
import { isBranchOf, VIEW_REFS } from "./names.ts";
import type { Component, View } from "./view.ts";

const MOST_VIEWS = 100;
const STRING = String.raw`"(?:[^"\\]|\\.)*"`;
const HEAD = new RegExp(`^View \\{viewParentBranch = Ref (${STRING}), viewComponents = \\[(.*)\\]\\}\\r?$`);
const COMPONENT = new RegExp(
  `ViewComponent \\{viewField = MetaField (${STRING}), viewFilter = (FilterGlob|FilterValues|ExcludeValues)(OrUnset)? ` +
    `((?:${STRING}|[^"{}])*), viewVisible = (True|False)\\},?`,
  "gy",
);
const KINDS = { glob: "FilterGlob", values: "FilterValues", exclude: "ExcludeValues" } as const;
const CONTROLS =
  "NUL SOH STX ETX EOT ENQ ACK a b t n v f r SO SI DLE DC1 DC2 DC3 DC4 NAK SYN ETB CAN EM SUB ESC FS GS RS US"
    .split(" ");
const ESCAPE = new RegExp(`\\\\(\\d{1,7}|${CONTROLS.join("|")}|DEL|.)`, "g");

/** The recent views. Lines that are not understood are left out, and stay in the file. */
export function recentViews(repo: Repository): View[] {
  return readLines(repo).flatMap((line) => parseView(line) ?? []);
}

/** The view that is checked out, if one is. */
export function currentView(repo: Repository): View | undefined {
  const ref = repo.git.currentBranch();
  return ref?.startsWith(VIEW_REFS) ? recentViews(repo).find((view) => isBranchOf(view, ref)) : undefined;
}

/** Takes views off the log, and puts `newest` at its top. */
export function updateViewLog(repo: Repository, removed: readonly View[], newest?: View): void {
  const top = newest ? [formatView(newest)] : [];
  const gone = new Set([...top, ...removed.map(formatView)]);
  const kept = readLines(repo).filter((line) => {
    const view = parseView(line);
    return !view || !gone.has(formatView(view));
  });
  writeFileAtomic(logPath(repo), terminated([...top, ...kept].slice(0, MOST_VIEWS), "\n"));
}

/** A view as a line of the log. */
export function formatView({ parent, components }: View): string {
  const parts = components.map(({ field, kind, values, unsetFolder, isVisible }) => {
    const set = values.map((value) => `MetaValue (CurrentlySet True) ${quoteBytes(value)}`).join(",");
    const wanted = kind === "glob" ? quote(values[0]) : `(fromList [${set}])`;
    const filter = unsetFolder === undefined ? ` ${wanted}` : `OrUnset ${wanted} (ViewUnset ${quote(unsetFolder)})`;
    return `ViewComponent {viewField = MetaField ${quote(field)}, viewFilter = ${KINDS[kind]}${filter}, ` +
      `viewVisible = ${isVisible ? "True" : "False"}}`;
  });
  return `View {viewParentBranch = Ref ${quoteBytes(parent)}, viewComponents = [${parts.join(",")}]}`;
}

/** The view in a line of the log, if it is one. */
export function parseView(line: string): View | undefined {
  const [, parent, list] = HEAD.exec(line) ?? [];
  const matches = [...list?.matchAll(COMPONENT) ?? []];
  if (!parent || matches.map(([text]) => text).join("") !== list) return undefined;
  const components = matches.map(([, field, type, orUnset, rest, visible]): Component => {
    const kind = type === KINDS.glob ? "glob" : type === KINDS.values ? "values" : "exclude";
    const strings = [...rest.match(new RegExp(STRING, "g")) ?? []];
    const unset = orUnset ? { unsetFolder: unquote(strings.pop() ?? "") } : {};
    const values = strings.map(kind === "glob" ? unquote : unquoteBytes);
    return { field: unquote(field), kind, values, isVisible: visible === "True", ...unset };
  });
  return components.every(({ values }) => values.length > 0) ? { parent: unquoteBytes(parent), components } : undefined;
}

function quote(text: string): string {
  const escaped = text.replace(/["\\]/g, "\\$&").replace(/([^ -~])(\d?)/gu, (_, character: string, digit: string) => {
    return `\\${character.codePointAt(0)}${digit && `\\&${digit}`}`;
  });
  return `"${escaped}"`;
}

function quoteBytes(text: string): string {
  return quote(encodeBytes(text).toString("latin1"));
}

function unquote(literal: string): string {
  // Without a UTF-8 locale, git-annex writes each byte of a letter apart.
  return decodeBytes(encodeBytes(unescape(literal)));
}

function unescape(literal: string): string {
  return literal.slice(1, -1).replace(ESCAPE, (_, name: string) => {
    const code = /^\d/.test(name) ? Math.min(Number(name), 0x10ffff) : name === "DEL" ? 0x7f : CONTROLS.indexOf(name);
    return code >= 0 ? String.fromCodePoint(code) : name === "&" ? "" : name;
  });
}

function unquoteBytes(literal: string): string {
  return decodeBytes(Buffer.from(unescape(literal), "latin1"));
}

function readLines(repo: Repository): string[] {
  return records(unlessMissing(() => readFileSync(logPath(repo), "utf8")) ?? "", "\n");
}

function logPath(repo: Repository): string {
  return `${repo.annexDir}/viewlog`;
}
