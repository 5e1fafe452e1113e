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
    for (const line of layOut(blocks, width - MARGIN)) lines.push(indented(line, MARGIN));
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

function layOut(blocks: readonly Block[], columns: number): Line[] {
  const lines: Line[] = [];
  const add = (more: Line[]): void => {
    for (const line of more) lines.push(line);
  };
  let previous: Block | undefined;
  for (const block of blocks) {
    if ("lines" in block) {
      for (const line of block.lines) add(broken(asDisplayed(line), block.kind, columns));
    } else if ("items" in block) {
      for (const item of block.items) add(hanging(item, INDENTS[block.kind], columns));
    } else {
      if (block.kind === "gap" || (previous && !endsInEmptyLine(previous))) lines.push([]);
      if (block.kind === "heading") lines.push(boldLine(block.text));
    }
    previous = block;
  }
  return lines;
}

function broken(line: Line, kind: "paragraph" | "lines" | "verbatim", columns: number): Line[] {
  if (kind === "paragraph") return fill(line, columns, true);
  if (kind === "verbatim" || lineWidth(line) <= columns) return [line];
  return fill(line, columns - INDENTS.list, false).map((part, at) => indented(part, at && INDENTS.list));
}

/** An item's text, indented, with its marker in the margin or, if too wide for that, on a line above. */
function hanging({ marker = "-", blocks }: Item, indent: number, columns: number): Line[] {
  const lead = asDisplayed([{ text: marker }]);
  const room = indent - lineWidth(lead);
  const lines = layOut(blocks, columns - indent);
  const first = room > 0 ? indented(lines.shift() ?? [], room) : [];
  return [[...lead, ...first], ...lines.map((line) => indented(line, indent))];
}

function endsInEmptyLine(block: Block): boolean {
  return "lines" in block && plainText(block.lines.at(-1)!) === "";
}

function boldLine(text: string): Line {
  return asDisplayed([{ text, styles: ["bold"] }]);
}

function indented(line: Line, columns: number): Line {
  return [{ text: " ".repeat(columns) }, ...line];
}
