import { printable } from "./terminal.ts";

// Formatters turn these into typographic characters, which break a command that is copied from the page.
const ESCAPES: Readonly<Record<string, string>> = {
  "\\": "\\e",
  "-": "\\-",
  "'": "\\(aq",
  '"': "\\(dq",
  "`": "\\(ga",
  "^": "\\(ha",
  "~": "\\(ti",
};

/**
 * Text that roff prints as it is, at the start of a line or within one. The result is ASCII, so it needs no declared
 * encoding. Newlines and tabs stay; other control characters are spelled out.
 */
export function escapeRoff(text: string): string {
  return text.replace(/[^\n]+/g, (line) => {
    const escaped = printable(line).replace(/[\\'"`^~-]|[^\x00-\x7f]/gu, (found) => ESCAPES[found] ?? byNumber(found));
    return escaped.startsWith(".") ? `\\&${escaped}` : escaped;
  });
}

/** A line that calls a macro, such as `.SH "SEE ALSO"`. Each argument is text. */
export function roffMacro(name: string, ...args: string[]): string {
  return [`.${name}`, ...args.map((text) => `"${escapeRoff(text.replace(/[\t\n]/g, " "))}"`)].join(" ");
}

function byNumber(character: string): string {
  const code = character.codePointAt(0)!;
  const isLoneSurrogate = code >= 0xd800 && code <= 0xdfff;
  return `\\[u${(isLoneSurrogate ? 0xfffd : code).toString(16).toUpperCase().padStart(4, "0")}]`;
}
