import { printable } from "../../text/terminal.ts";
import { readStamp } from "../timestamp.ts";

const LONGEST_TEXT = 2000;
const NUMBER_OR_CHARACTER = /0x[0-9a-fA-F]+|\b(?=[a-f]*\d)(?=\d*[a-f])[0-9a-f]{8,}\b|\d+|[^\w ]/gu;

/** A pattern for a line and its like: without the timestamp, escaped, and with any number for each number. */
export function patternFor(line: string): string {
  const { end } = readStamp(line, 0);
  // A line that is nothing but a stamp would leave a pattern that matches everything.
  const start = end < line.length ? end : 0;
  const isWhole = line.length - start <= LONGEST_TEXT;
  const text = isWhole ? line.slice(start) : line.slice(start, start + LONGEST_TEXT).replace(/[\ud800-\udbff]$/, "");
  const body = text.replace(NUMBER_OR_CHARACTER, generalised);
  // A pattern file would take these for a comment or an include, or warn of the blank.
  const safe = (start === 0 ? `^${body}` : body.replace(/^[#@\s]/, "[$&]")) + (isWhole ? "$" : "");
  return safe.replace(/\s$/, "[$&]");
}

function generalised(token: string): string {
  if (/^\d+$/.test(token)) return "[0-9]+";
  if (token.startsWith("0x")) return "0x[[:xdigit:]]+";
  if (/^\w/.test(token)) return "[[:xdigit:]]+";
  if (token === "\t") return "[[:blank:]]";
  if (printable(token) !== token || token === "\ufeff") return ".";
  return token.replace(/[\\.^$*+?()[\]{}|]/, "\\$&");
}
