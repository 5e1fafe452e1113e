import { findHeader, type Header, taggedComments, taggedLine, withoutCommentSign } from "./comments.ts";
import type { Problem, Section } from "./model.ts";
import { parseSections } from "./sections.ts";

/** What a script, or a menu's title file, says of itself. */
export interface Documentation {
  header?: Header;
  description: string;
  sections: Section[];
  problems: Problem[];
}

/** Reads the header and the tagged comments of a script. */
export function parseScript(text: string, fileName: string): Documentation {
  const header = findHeader(text, fileName);
  const problems: Problem[] = [];
  const sections = parseSections(taggedComments(text, header), problems);
  return { header, description: header?.description ?? "", sections, problems };
}

/** Reads a menu's title file: the title, then tagged lines. Nothing runs it, so those need no `#`. */
export function parseTitleFile(text: string): Documentation {
  const lines = text.split("\n").map((line, at) => ({ line: at + 1, text: withoutCommentSign(line) }))
    .filter(({ text }) => text !== "");
  const title = /^[A-Z&]:(\s|$)/.test(lines[0]?.text ?? "") ? undefined : lines.shift();
  const problems: Problem[] = [];
  const sections = parseSections(lines.flatMap(({ line, text }) => taggedLine(text, line) ?? []), problems);
  return { description: title?.text ?? "", sections, problems };
}
