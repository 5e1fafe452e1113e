import { UserError } from "../cli/errors.ts";
import { printable } from "../text/terminal.ts";
import { displayWidth } from "../text/width.ts";

const CONTEXT_CHARACTERS = 60;

/** A pattern that cannot be used. The message shows the pattern with a caret under the cause. */
export class PatternError extends UserError {
  constructor(readonly reason: string, readonly source: string, readonly offset: number) {
    super(`${reason}\n${pointAt(source, offset)}`);
  }
}

/** Two lines: the part of `source` around `offset`, and a caret under that place. */
export function pointAt(source: string, offset: number): string {
  const shown = (text: string): string => printable(text).replaceAll("\t", " ");
  const start = Math.max(0, offset - CONTEXT_CHARACTERS);
  const end = offset + CONTEXT_CHARACTERS;
  const before = (start > 0 ? "..." : "") + shown(source.slice(start, offset));
  const after = shown(source.slice(offset, end)) + (end < source.length ? "..." : "");
  return `    ${before}${after}\n    ${" ".repeat(displayWidth(before))}^`;
}
