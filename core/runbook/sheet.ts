import { splitLines } from "../text/decode.ts";
import { parseStyles, SHEET_TAGS } from "./inline.ts";
import type { Line, Problem, SourceLine } from "./model.ts";

/** Whether a menu point is an information sheet: a file that vsdfml shows when it is run. */
export function isSheet(text: string): boolean {
  return /^#!.*\bvsdfml\b/.test(text);
}

/** Names a sheet's first line if that hands vsdfml to a shell, which can only run it if it is a shell script. */
export function shebangProblems(text: string): Problem[] {
  if (!/^#!\s*\S*\/(ba|da|k)?sh\s/.test(text)) return [];
  return [{ line: 1, message: "a shell cannot start vsdfml; write '#!/usr/bin/env vsdfml'" }];
}

/** The lines of a vsdfml file, as typed but for comments and repeated empty lines. */
export function parseSheet(text: string, problems: Problem[] = []): Line[] {
  const source: SourceLine[] = splitLines(text).map((line, at) => ({ line: at + 1, text: line.trimEnd() }))
    .filter(({ text }) => !text.startsWith("#"))
    .filter(({ text }, at, all) => text !== "" || all[at - 1]?.text !== "");
  return parseStyles(source, SHEET_TAGS, problems).map((line, at) => /^\S/.test(source[at].text) ? bold(line) : line);
}

function bold(line: Line): Line {
  return line.map(({ text, styles = [] }) => ({ text, styles: ["bold", ...styles.filter((each) => each !== "bold")] }));
}
