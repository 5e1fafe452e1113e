import type { SourceLine } from "./model.ts";
import { isNameOf, parseName } from "./names.ts";

/** The line `# KEY:name - description`. */
export interface Header {
  line: number;
  name: string;
  description: string;
}

// Batch files have no `#` comments.
const COMMENT_START = /\s*(?:#+(?!!)|@?rem\b|::)\s*/iy;
const HEADER_LINES = 30;

/** The lines that are only a comment, without the comment sign and the blanks around their text. */
export function commentsOf(text: string): SourceLine[] {
  const comments: SourceLine[] = [];
  const lines = text.split("\n");
  for (let at = 0; at < lines.length; at++) {
    const start = commentSignLength(lines[at]);
    if (start > 0 && start < lines[at].length) comments.push({ line: at + 1, text: lines[at].slice(start).trimEnd() });
  }
  return comments;
}

/** A comment's text, or any other line's. */
export function withoutCommentSign(line: string): string {
  return line.slice(commentSignLength(line)).trim();
}

function commentSignLength(line: string): number {
  COMMENT_START.lastIndex = 0;
  return COMMENT_START.test(line) ? COMMENT_START.lastIndex : 0;
}

/** The header that names this file, else a line near the top that has the form of one. */
export function findHeader(comments: readonly SourceLine[], fileName: string): Header | undefined {
  let other: Header | undefined;
  for (let at = 0; at < comments.length && at <= HEADER_LINES; at++) {
    const { line, text } = comments[at];
    const dash = /\s(?:--?|[–—])(?:\s|$)/.exec(text);
    const name = text.slice(0, dash?.index).trimEnd();
    const header = { line, name, description: dash ? text.slice(dash.index + dash[0].length).trim() : "" };
    if (isNameOf(fileName, name)) return header;
    // Further down, `D:Stop - then start` is a tag that lacks its blank.
    const isKeyed = /^[^\s:]+:[^\s/\\]+$/.test(name) && (at === 0 || !/^[A-Za-z&]:/.test(name));
    if (dash && (isKeyed || name === parseName(fileName)?.name)) other ??= header;
  }
  return other;
}
