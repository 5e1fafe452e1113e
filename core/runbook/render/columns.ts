import { printable } from "../../text/terminal.ts";
import { displayWidth } from "../../text/width.ts";
import type { Line } from "../model.ts";

const TAB_STOP = 8;

/** A line as a fixed-width display shows it: control characters spelled out, and tabs turned into blanks. */
export function asDisplayed(line: Line): Line {
  let column = 0;
  return line.map((span) => {
    const pieces = printable(span.text).split("\t").map((piece, at) => {
      const padded = at === 0 ? piece : " ".repeat(TAB_STOP - column % TAB_STOP) + piece;
      column += displayWidth(padded);
      return padded;
    });
    return { ...span, text: pieces.join("") };
  });
}

/** How many columns a displayed line takes. */
export function lineWidth(line: Line): number {
  return line.reduce((sum, { text }) => sum + displayWidth(text), 0);
}
