import { type Block, type Document, type Item, type Line, plainText, type Style } from "../model.ts";
import { asDisplayed, lineWidth } from "./columns.ts";
import { fill } from "./fill.ts";

const MARGIN = 4;
const INDENTS = { list: 2, references: 8 };
const CODES: Record<Style, number> = { bold: 1, italic: 4, underline: 4, inverse: 7 };

/** A document for a fixed-width display of `width` columns, with escape sequences for its fonts if `isStyled`. */
export function renderTerminal({ sections }: Document, width: number, isStyled: boolean): string {
  const lines: Line[] = [];
  for (const { title, blocks } of sections) {
    if (lines.length > 0) lines.push([]);
    lines.push(boldLine(title));
    layOut(blocks, MARGIN, width, lines);
  }
  return terminalLines(lines, isStyled);
}

/** Displayed lines as text. Each style ends with its span, so that a pager can start at any line. */
export function terminalLines(lines: readonly Line[], isStyled: boolean): string {
  let all = "";
  for (const line of lines) {
    let shown = "";
    for (const { text, styles } of line) {
      shown += isStyled && styles ? `\x1b[${styles.map((each) => CODES[each]).join(";")}m${text}\x1b[0m` : text;
    }
    all += `${shown.trimEnd()}\n`;
  }
  return all;
}

/** Adds the blocks to `lines`, between the columns `left` and `right`. Each line starts with a span of blanks. */
function layOut(blocks: readonly Block[], left: number, right: number, lines: Line[]): void {
  let previous: Block | undefined;
  for (const block of blocks) {
    if ("lines" in block) {
      for (const line of block.lines) addBroken(asDisplayed(line), block.kind, left, right, lines);
    } else if ("items" in block) {
      for (const item of block.items) addItem(item, left, left + INDENTS[block.kind], right, lines);
    } else {
      if (block.kind === "gap" || (previous && !endsInEmptyLine(previous))) lines.push(indented([], left));
      if (block.kind === "heading") lines.push(indented(boldLine(block.text), left));
    }
    previous = block;
  }
}

function addBroken(
  line: Line,
  kind: "paragraph" | "lines" | "verbatim",
  left: number,
  right: number,
  lines: Line[],
): void {
  const isWhole = kind === "verbatim" || (kind === "lines" && lineWidth(line) <= right - left);
  const runOver = kind === "lines" ? INDENTS.list : 0;
  const parts = isWhole ? [line] : fill(line, right - left - runOver, kind === "paragraph");
  for (let at = 0; at < parts.length; at++) lines.push(indented(parts[at], at === 0 ? left : left + runOver));
}

/** Adds an item's text, with its marker in the margin or, if too wide for that, on a line above. */
function addItem({ marker = "-", blocks }: Item, left: number, textLeft: number, right: number, lines: Line[]): void {
  const lead = indented(asDisplayed([{ text: marker }]), left);
  const room = textLeft - lineWidth(lead);
  const first = lines.length;
  if (room <= 0) lines.push(lead);
  layOut(blocks, textLeft, right, lines);
  if (room > 0) lines[first] = [...lead, ...indented(lines[first]?.slice(1) ?? [], room)];
}

function endsInEmptyLine(block: Block): boolean {
  return "lines" in block && plainText(block.lines[block.lines.length - 1]) === "";
}

function boldLine(text: string): Line {
  return asDisplayed([{ text, styles: ["bold"] }]);
}

function indented(line: Line, columns: number): Line {
  return [{ text: " ".repeat(columns) }, ...line];
}
