import type { SourceLine } from "./model.ts";
import { isNameOf, parseName } from "./names.ts";

/** The line `# KEY:name - description`. */
export interface Header {
  line: number;
  name: string;
  description: string;
}

// Batch files have no `#` comments.
const COMMENT_START = /^\s*(?:#+(?!!)|@?rem\b|::)\s*/i;
const HEADER_LINES = 30;

/** The lines that are only a comment, without the comment sign and the blanks around their text. */
export function commentsOf(text: string): SourceLine[] {
  const comments: SourceLine[] = [];
  text.split("\n").forEach((line, at) => {
    const start = COMMENT_START.exec(line)?.[0].length;
    if (start !== undefined && start < line.length) comments.push({ line: at + 1, text: line.slice(start).trimEnd() });
  });
  return comments;
}

/** A comment's text, or any other line's. */
export function withoutCommentSign(line: string): string {
  return line.replace(COMMENT_START, "").trim();
}

/** The header that names this file, else a line near the top that has the form of one. */
export function findHeader(comments: readonly SourceLine[], fileName: string): Header | undefined {
  let other: Header | undefined;
  for (const [at, { line, text }] of comments.entries()) {
    const dash = /\s(?:--?|[–—])(?:\s|$)/.exec(text);
    const name = text.slice(0, dash?.index).trimEnd();
    const header = { line, name, description: dash ? text.slice(dash.index + dash[0].length).trim() : "" };
    if (isNameOf(fileName, name)) return header;
    // Further down, `D:Stop - then start` is a tag that lacks its blank.
    const isKeyed = /^[^\s:]+:[^\s/\\]+$/.test(name) && (at === 0 || !/^[A-Za-z&]:/.test(name));
    if (dash && (isKeyed || name === parseName(fileName)?.name)) other ??= header;
    if (at >= HEADER_LINES) break;
  }
  return other;
}
