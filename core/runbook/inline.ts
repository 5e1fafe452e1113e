import type { Line, Problem, SourceLine, Style } from "./model.ts";

/** The names of the tags that select a font, in the order of `STYLES`. */
export type StyleTags = readonly string[];

const STYLES: readonly Style[] = ["bold", "italic", "underline", "inverse"];

/** The font tags of a script's documentation. */
export const DOC_TAGS: StyleTags = ["b", "i", "u"];

/** The font tags of an information sheet. */
export const SHEET_TAGS: StyleTags = ["b", "i", "u", "so"];

/** A font tag in the source line `row`. */
interface Tag {
  row: number;
  start: number;
  end: number;
  /** An index into `STYLES`. */
  font: number;
  isClosing: boolean;
  /** A tag without a partner is text. */
  isPaired: boolean;
}

const PLAIN: readonly Style[] = [];
const LONGEST_TAG = "</so>".length;

/** Turns font tags, which may span lines and overlap, into styles. Gives one line for each of `source`. */
export function parseStyles(source: readonly SourceLine[], tags: StyleTags, problems: Problem[]): Line[] {
  const found = findTags(source, tags);
  pairTags(found);
  const depths = [0, 0, 0, 0];
  const lines: Line[] = [];
  let styles = PLAIN;
  for (let row = 0, next = 0; row < source.length; row++) {
    const { line, text } = source[row];
    const spans: Line = [];
    let taken = 0;
    for (; next < found.length && found[next].row === row; next++) {
      const { start, end, font, isClosing, isPaired } = found[next];
      if (!isPaired) {
        problems.push({ line, message: unpaired(tags[font], isClosing) });
        continue;
      }
      appendText(spans, text.slice(taken, start), styles);
      taken = end;
      depths[font] += isClosing ? -1 : 1;
      styles = activeStyles(depths);
    }
    appendText(spans, text.slice(taken), styles);
    lines.push(spans);
  }
  return lines;
}

function unpaired(name: string, isClosing: boolean): string {
  return isClosing ? `</${name}> has no <${name}> before it` : `unclosed <${name}>; add </${name}>`;
}

function activeStyles(depths: readonly number[]): Style[] {
  const active: Style[] = [];
  for (let font = 0; font < depths.length; font++) if (depths[font] > 0) active.push(STYLES[font]);
  return active;
}

/** Adds text to a line, to its last span if that has the same styles. */
export function appendText(line: Line, text: string, styles: readonly Style[] = PLAIN): void {
  if (text === "") return;
  if (line.length > 0 && areSame(line[line.length - 1].styles ?? PLAIN, styles)) line[line.length - 1].text += text;
  else line.push(styles.length > 0 ? { text, styles } : { text });
}

function areSame(first: readonly Style[], second: readonly Style[]): boolean {
  let at = 0;
  while (at < first.length && first[at] === second[at]) at++;
  return at === first.length && at === second.length;
}

function findTags(source: readonly SourceLine[], tags: StyleTags): Tag[] {
  const found: Tag[] = [];
  for (let row = 0; row < source.length; row++) {
    const { text } = source[row];
    for (let start = text.indexOf("<"); start >= 0; start = text.indexOf("<", start + 1)) {
      const end = start + text.slice(start, start + LONGEST_TAG).indexOf(">") + 1;
      if (end === start) continue;
      const isClosing = text[start + 1] === "/";
      const font = tags.indexOf(text.slice(start + (isClosing ? 2 : 1), end - 1).toLowerCase());
      if (font >= 0) found.push({ row, start, end, font, isClosing, isPaired: false });
    }
  }
  return found;
}

function pairTags(found: Tag[]): void {
  const open: Tag[][] = [[], [], [], []];
  for (let at = 0; at < found.length; at++) {
    const tag = found[at];
    if (!tag.isClosing) open[tag.font].push(tag);
    else if (open[tag.font].length > 0) open[tag.font].pop()!.isPaired = tag.isPaired = true;
  }
}
