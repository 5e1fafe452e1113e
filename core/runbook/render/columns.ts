import { printable } from "../../text/terminal.ts";
import { displayWidth } from "../../text/width.ts";
import type { Line } from "../model.ts";

const TAB_STOP = 8;

/** A line as a fixed-width display shows it: control characters spelled out, and tabs turned into blanks. */
export function asDisplayed(line: Line): Line {
  const displayed: Line = [];
  for (const { text, styles } of line) {
    const pieces = printable(text).split("\t");
    const span = { text: pieces[0], styles };
    displayed.push(span);
    let column = pieces.length > 1 ? lineWidth(displayed) : 0;
    for (let at = 1; at < pieces.length; at++) {
      const padded = " ".repeat(TAB_STOP - column % TAB_STOP) + pieces[at];
      column += displayWidth(padded);
      span.text += padded;
    }
  }
  return displayed;
}

/** How many columns a displayed line takes. */
export function lineWidth(line: Line): number {
  let width = 0;
  for (const { text } of line) width += displayWidth(text);
  return width;
}
