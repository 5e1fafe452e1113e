import { printable } from "../../text/terminal.ts";
import { type Line, printFont, type Span } from "../model.ts";

const ENTITIES: Readonly<Record<string, string>> = { "&": "&amp;", "<": "&lt;", ">": "&gt;" };

/** Lines in MediaWiki markup. The blank before each keeps its layout and, unlike `<pre>`, allows fonts. */
export function linesAsMediaWiki(lines: readonly Line[]): string {
  // Where the quotes of two spans meet, they would be counted as one run.
  const joined = (line: Line): string =>
    line.map((span, at) => (span.styles && line[at - 1]?.styles ? "<nowiki></nowiki>" : "") + inFont(span)).join("");
  return lines.map((line) => ` ${joined(line)}\n`).join("");
}

function inFont(span: Span): string {
  const { isBold, isItalic } = printFont(span);
  const quotes = "'".repeat((isBold ? 3 : 0) + (isItalic ? 2 : 0));
  return quotes + escape(span.text) + quotes;
}

function escape(raw: string): string {
  const text = printable(raw);
  if (!/[[\]{}'<>&|~]|__|:\S|\b(ISBN|RFC|PMID)\b/.test(text)) return text;
  return `<nowiki>${text.replace(/[&<>]/g, (character) => ENTITIES[character])}</nowiki>`;
}
