import { isTerminal, STDERR, STDOUT } from "../platform/descriptors.ts";

const CODES = { bold: 1, dim: 2, italic: 3, underline: 4, red: 31, green: 32, yellow: 33, blue: 34, cyan: 36 };

/** A terminal colour or style. */
export type Color = keyof typeof CODES;

/** Gives text a colour, or returns it unchanged where there is none. */
export type Paint = (color: Color, text: string) => string;

/** Paints always. */
export const paintAnsi: Paint = (color, text) => `\x1b[${CODES[color]}m${text}\x1b[0m`;

/** Paints never. */
export const paintPlain: Paint = (_color, text) => text;

/** Paints if the descriptor is a terminal and `NO_COLOR` is not set. */
export function painter(fd: number = STDOUT): Paint {
  return !process.env.NO_COLOR && process.env.TERM !== "dumb" && isTerminal(fd) ? paintAnsi : paintPlain;
}

/** The width of the terminal on a descriptor, else `$COLUMNS`, else 80. */
export function terminalColumns(fd: number = STDOUT): number {
  const own = isTerminal(fd) ? (fd === STDERR ? process.stderr : process.stdout).columns : 0;
  return own || Number(process.env.COLUMNS) || 80;
}

/** Shows control characters but tab, and those that reorder text, as `\x1b` or `\u202e`, so that they do nothing. */
export function printable(text: string): string {
  return text.replace(/[\x00-\x08\x0a-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]/g, (character) => {
    const hex = character.charCodeAt(0).toString(16);
    return hex.length > 2 ? `\\u${hex}` : `\\x${hex.padStart(2, "0")}`;
  });
}
