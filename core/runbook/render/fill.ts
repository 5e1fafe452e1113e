import { displayWidth } from "../../text/width.ts";
import { appendText } from "../inline.ts";
import type { Line, Span } from "../model.ts";

/** Text that stays on one line. */
interface Word {
  spans: Line;
  width: number;
  /** The blank before it, whose style fills the gap. A word without one touches the one before it. */
  blank?: Span;
}

// Chinese and Japanese have no blanks: a line may end between any two characters, but not before closing punctuation.
const UNSPACED = "\u3001-\u3098\u309b-\u30ff\u3400-\u9fff\uf900-\ufaff\uff01-\uff60\u{20000}-\u{3ffff}";
const CLOSING = "、。，．：；！？）」』】ー";

/** Breaks a displayed line at blanks. With `isJustified`, all but the last of the lines take exactly `columns`. */
export function fill(line: Line, columns: number, isJustified: boolean): Line[] {
  const whole = line.length === 1 ? line[0].text : "";
  const isTidy = whole !== "" && whole[0] !== " " && !whole.endsWith(" ") && !whole.includes("  ");
  if (isTidy && displayWidth(whole) <= columns) return [line];
  const words = wordsOf(line);
  const rows: Line[] = [];
  for (let start = 0, end; start < words.length; start = end) {
    let { width } = words[start];
    let gaps = 0;
    for (end = start + 1; end < words.length; end++) {
      const gap = words[end].blank ? 1 : 0;
      if (width + gap + words[end].width > columns) break;
      width += gap + words[end].width;
      gaps += gap;
    }
    const spare = isJustified && end < words.length ? Math.max(0, columns - width) : 0;
    words[start].blank = undefined;
    // Wide gaps change sides from line to line, so that neither half of the paragraph looks lighter.
    rows.push(joinWords(words.slice(start, end), gaps, spare, rows.length % 2 === 1));
  }
  return rows;
}

function wordsOf(line: Line): Word[] {
  const words: Word[] = [];
  let blank: Span | undefined;
  for (const span of line) {
    const pieces = span.text.split(" ");
    for (let piece = 0; piece < pieces.length; piece++) {
      if (piece > 0) blank = span;
      if (pieces[piece] === "") continue;
      const parts = unbreakableParts(pieces[piece]);
      for (let at = 0; at < parts.length; at++) {
        if (blank || at > 0 || words.length === 0) words.push({ spans: [], width: 0, blank });
        blank = undefined;
        const word = words[words.length - 1];
        word.spans.push({ text: parts[at], styles: span.styles });
        word.width += displayWidth(parts[at]);
      }
    }
  }
  return words;
}

let breakPoint: RegExp | undefined;

function unbreakableParts(text: string): string[] {
  if (displayWidth(text) === text.length) return [text];
  return text.split(breakPoint ??= new RegExp(`(?=[${UNSPACED}])(?![${CLOSING}])(?<![（「『【])`, "u"));
}

function joinWords(words: Word[], gaps: number, spare: number, widensLeft: boolean): Line {
  const line: Line = [];
  let gap = 0;
  for (const { blank, spans } of words) {
    if (blank) {
      const rank = widensLeft ? gap++ : gaps - ++gap;
      appendText(line, " ".repeat(1 + Math.floor(spare / gaps) + (rank < spare % gaps ? 1 : 0)), blank.styles);
    }
    for (const { text, styles } of spans) appendText(line, text, styles);
  }
  return line;
}
