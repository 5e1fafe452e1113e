import { UserError } from "../cli/errors.ts";
import type { Matcher } from "./expression.ts";

const PIECE = /\[([!^]?)(\]?(?:\[:\w+:\]|[^\]])*)(\]?)|[^]/gu;
const MEMBER = /\[:(\w+):\]|([^])-([^])|[^]/gu;
const CLASSES = new Map(Object.entries({
  alpha: "A-Za-z",
  digit: "0-9",
  alnum: "A-Za-z0-9",
  upper: "A-Z",
  lower: "a-z",
  xdigit: "0-9A-Fa-f",
  space: "\\s",
  blank: " \\t",
  punct: "!-\\/:-@\\[-`\\{-~",
}));

/** Whether text has `*`, `?` or `[`. */
export function isGlob(text: string): boolean {
  return /[*?[]/.test(text);
}

/** A glob as git-annex reads it: `*` and `?` also match `/`, and text of several lines matches if one line does. */
export function compileGlob(glob: string, letterCase: "exact" | "any" = "exact"): Matcher<string> {
  const runs = [""];
  for (const [piece, negation, members, end] of glob.matchAll(PIECE)) {
    if (piece === "*") runs.push("");
    else if (end === "") throw new UserError("a '[' is never closed; write [[] for the character itself");
    else if (end) runs[runs.length - 1] += `[${negation && "^\\n"}${members.replace(MEMBER, member)}]`;
    else runs[runs.length - 1] += piece === "?" ? "[^\\n]" : literal(piece);
  }
  const [first, ...others] = runs;
  const last = others.pop();
  // The earliest place of a run between two stars is always right, so it is never tried again: no glob takes long.
  const middle = others.map((run, at) => `(?=([^\\n]*?${run}))(?:\\${at + 1})`).join("");
  const source = `(?:^|\\n)${first}${middle}${last === undefined ? "" : `[^\\n]*${last}`}(?:$|\\n)`;
  const pattern = new RegExp(source, letterCase === "any" ? "iu" : "u");
  return (text) => pattern.test(text);
}

function member(text: string, name?: string, from?: string, to?: string): string {
  if (name !== undefined && !CLASSES.has(name)) throw new UserError(`unknown character class '${text}'`);
  if (from && to && from.codePointAt(0)! > to.codePointAt(0)!) {
    throw new UserError(`the range '${text}' runs backwards`);
  }
  return name ? CLASSES.get(name)! : from && to ? `${literal(from)}-${literal(to)}` : literal(text);
}

function literal(character: string): string {
  return `\\u{${character.codePointAt(0)!.toString(16)}}`;
}
