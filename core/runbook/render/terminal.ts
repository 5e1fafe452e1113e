import { type Block, type Document, type Item, type Line, plainText, type Style } from "../model.ts";
import { asDisplayed, lineWidth } from "./columns.ts";
import { fill } from "./fill.ts";

const MARGIN = 4;
const LIST_INDENT = 2;
const REFERENCE_INDENT = 8;
const CODES: Record<Style, number> = { bold: 1, italic: 4, underline: 4, inverse: 7 };

/** A document for a fixed-width display of `width` columns, with escape sequences for its fonts if `isStyled`. */
export function renderTerminal({ sections }: Document, width: number, isStyled: boolean): string {
  return sections.map(({ title, blocks }) => {
    const body = layOut(blocks, width - MARGIN).map((line) => indented(line, MARGIN));
    return terminalLines([boldLine(title), ...body], isStyled);
  }).join("\n");
}

/** Displayed lines as text. Each style ends with its span, so that a pager can start at any line. */
export function terminalLines(lines: readonly Line[], isStyled: boolean): string {
  const styled = (line: Line): string =>
    line.map(({ text, styles }) => styles ? `\x1b[${styles.map((each) => CODES[each]).join(";")}m${text}\x1b[0m` : text)
      .join("");
  return lines.map((line) => `${(isStyled ? styled(line) : plainText(line)).trimEnd()}\n`).join("");
}

function layOut(blocks: readonly Block[], columns: number): Line[] {
  return blocks.flatMap((block, at): Line[] => {
    switch (block.kind) {
      case "paragraph":
        return block.lines.flatMap((line) => fill(asDisplayed(line), columns, true));
      case "lines":
        return block.lines.map(asDisplayed).flatMap((line) => {
          if (lineWidth(line) <= columns) return [line];
          return fill(line, columns - LIST_INDENT, false).map((part, at) => indented(part, at && LIST_INDENT));
        });
      case "verbatim":
        return block.lines.map(asDisplayed);
      case "list":
        return block.items.flatMap((item) => hanging(item, LIST_INDENT, columns));
      case "references":
        return block.items.flatMap((item) => hanging(item, REFERENCE_INDENT, columns));
      case "heading":
        return at > 0 && !endsInEmptyLine(blocks[at - 1]) ? [[], boldLine(block.text)] : [boldLine(block.text)];
      case "gap":
        return [[]];
    }
  });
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
