import type { SourceLine } from "./model.ts";
import { isNameOf, parseName } from "./names.ts";

/** The line `# KEY:name - description`. */
export interface Header {
  line: number;
  name: string;
  description: string;
}

/** A comment such as `# D: text`. Its `tag` may be any character. */
export interface TaggedLine extends SourceLine {
  tag: string;
  /** Whether a blank or the line's end follows the colon. */
  isSetOff: boolean;
}

// Batch files have no `#` comments.
const COMMENT_START = /[^\S\n]*(?:#+(?!!)|@?rem\b|::)[^\S\n]*/iy;
const HEADER_LINES = 30;

/** Steps through the lines that are only a comment with some text. It copies none, since most is not needed. */
class CommentCursor {
  line = 0;
  /** Where the comment's text starts, after the comment sign and blanks. */
  start = 0;
  end = -1;

  constructor(private readonly text: string) {}

  advance(): boolean {
    const { text } = this;
    for (let lineStart = this.end + 1; lineStart < text.length; lineStart = this.end + 1) {
      const newline = text.indexOf("\n", lineStart);
      this.line++;
      this.start = afterCommentSign(text, lineStart);
      this.end = newline < 0 ? text.length : newline;
      if (this.start > lineStart && this.start < this.end) return true;
    }
    return false;
  }
}

/** A script's tagged comments, but for its header, which can look like one. */
export function taggedComments(text: string, header: Header | undefined): TaggedLine[] {
  const lines: TaggedLine[] = [];
  for (const comment = new CommentCursor(text); comment.advance();) {
    const tagged = taggedLine(text, comment.line, comment.start, comment.end);
    if (tagged && tagged.line !== header?.line) lines.push(tagged);
  }
  return lines;
}

/** The part of `text` from `start` to `end`, if it begins with a tag. */
export function taggedLine(text: string, line: number, start = 0, end = text.length): TaggedLine | undefined {
  if (end - start < 2 || text[start + 1] !== ":") return undefined;
  const next = start + 2 < end ? text[start + 2] : " ";
  // A backslash after the colon makes it a drive letter.
  if (next === "\\" && text[start] !== "&") return undefined;
  const isSetOff = next === " " || next.trim() === "";
  return { line, text: text.slice(start + (isSetOff ? 3 : 2), end).trimEnd(), tag: text[start], isSetOff };
}

/** A comment's text, or any other line's. */
export function withoutCommentSign(line: string): string {
  return line.slice(afterCommentSign(line, 0)).trim();
}

function afterCommentSign(text: string, lineStart: number): number {
  COMMENT_START.lastIndex = lineStart;
  return COMMENT_START.test(text) ? COMMENT_START.lastIndex : lineStart;
}

/** The header that names this file, else a line near the top that has the form of one. */
export function findHeader(script: string, fileName: string): Header | undefined {
  const comment = new CommentCursor(script);
  let other: Header | undefined;
  for (let at = 0; at <= HEADER_LINES && comment.advance(); at++) {
    const text = script.slice(comment.start, comment.end).trimEnd();
    const dash = /\s(?:--?|[–—])(?:\s|$)/.exec(text);
    const name = text.slice(0, dash?.index).trimEnd();
    const header = {
      line: comment.line,
      name,
      description: dash ? text.slice(dash.index + dash[0].length).trim() : "",
    };
    if (isNameOf(fileName, name)) return header;
    // Further down, `D:Stop - then start` is a tag that lacks its blank.
    const isKeyed = /^[^\s:]+:[^\s/\\]+$/.test(name) && (at === 0 || !/^[A-Za-z&]:/.test(name));
    if (dash && (isKeyed || name === parseName(fileName)?.name)) other ??= header;
  }
  return other;
}
