import type { Line, Problem, SourceLine, Style } from "./model.ts";

/** Which tags select which font. */
export type StyleTags = Readonly<Record<string, Style>>;

/** The font tags of a script's documentation. */
export const DOC_TAGS: StyleTags = { b: "bold", i: "italic", u: "underline" };

/** A font tag in the source line `row`. */
interface Tag {
  row: number;
  start: number;
  end: number;
  name: string;
  isClosing: boolean;
  /** A tag without a partner is text. */
  isPaired: boolean;
}

const STYLES: readonly Style[] = ["bold", "italic", "underline", "inverse"];
const PLAIN: readonly Style[] = [];
const LONGEST_TAG = "</so>".length;

/** Turns font tags, which may span lines and overlap, into styles. Gives one line for each of `source`. */
export function parseStyles(source: readonly SourceLine[], tags: StyleTags, problems: Problem[]): Line[] {
  const found = findTags(source, tags);
  if (found.length > 0) pairTags(found, source, problems);
  const depths: Record<Style, number> = { bold: 0, italic: 0, underline: 0, inverse: 0 };
  const lines: Line[] = [];
  let styles = PLAIN;
  for (let row = 0, next = 0; row < source.length; row++) {
    const { text } = source[row];
    const spans: Line = [];
    let taken = 0;
    for (; next < found.length && found[next].row === row; next++) {
      const { start, end, name, isClosing, isPaired } = found[next];
      if (!isPaired) continue;
      appendText(spans, text.slice(taken, start), styles);
      taken = end;
      depths[tags[name]] += isClosing ? -1 : 1;
      styles = activeStyles(depths);
    }
    appendText(spans, text.slice(taken), styles);
    lines.push(spans);
  }
  return lines;
}

function activeStyles(depths: Record<Style, number>): Style[] {
  const active: Style[] = [];
  for (const style of STYLES) if (depths[style] > 0) active.push(style);
  return active;
}

/** Adds text to a line, to its last span if that has the same styles. */
export function appendText(line: Line, text: string, styles: readonly Style[] = PLAIN): void {
  if (text === "") return;
  if (line.length > 0 && areSame(line[line.length - 1].styles ?? PLAIN, styles)) line[line.length - 1].text += text;
  else line.push(styles.length > 0 ? { text, styles } : { text });
}

function areSame(first: readonly Style[], second: readonly Style[]): boolean {
  return first.length === second.length && (first.length === 0 || first.join() === second.join());
}

function findTags(source: readonly SourceLine[], tags: StyleTags): Tag[] {
  const found: Tag[] = [];
  for (let row = 0; row < source.length; row++) {
    const { text } = source[row];
    for (let start = text.indexOf("<"); start >= 0; start = text.indexOf("<", start + 1)) {
      const end = start + text.slice(start, start + LONGEST_TAG).indexOf(">") + 1;
      if (end === start) continue;
      const isClosing = text[start + 1] === "/";
      const name = text.slice(start + (isClosing ? 2 : 1), end - 1).toLowerCase();
      if (Object.hasOwn(tags, name)) found.push({ row, start, end, name, isClosing, isPaired: false });
    }
  }
  return found;
}

function pairTags(found: Tag[], source: readonly SourceLine[], problems: Problem[]): void {
  const open: Record<string, Tag[] | undefined> = {};
  for (const tag of found) {
    const opening = tag.isClosing ? open[tag.name]?.pop() : undefined;
    if (opening) opening.isPaired = tag.isPaired = true;
    else if (!tag.isClosing) (open[tag.name] ??= []).push(tag);
  }
  for (const { row, name, isClosing, isPaired } of found) {
    if (isPaired) continue;
    const message = isClosing ? `</${name}> has no <${name}> before it` : `unclosed <${name}>; add </${name}>`;
    problems.push({ line: source[row].line, message });
  }
}
