import { printable } from "../../text/terminal.ts";
import { type Block, type Document, type Item, type Line, plainText, printFont } from "../model.ts";

/** A document as CommonMark. */
export function renderMarkdown({ name, sections }: Document): string {
  const parts = sections.flatMap(({ title, blocks }) => [`## ${escape(title)}`, ...blocksAsMarkdown(blocks)]);
  return `${[`# ${escape(name)}`, ...parts].join("\n\n")}\n`;
}

function blocksAsMarkdown(blocks: readonly Block[]): string[] {
  return blocks.flatMap((block): string[] => {
    switch (block.kind) {
      case "paragraph":
      case "lines":
        return [block.lines.map(textLine).join("\\\n")];
      case "verbatim":
        return [fenced(block.lines.map((line) => printable(plainText(line))).join("\n"))];
      case "list":
      case "references":
        return [block.items.map(listItem).join("\n")];
      case "heading":
        return [`### ${escape(block.text)}`];
      case "gap":
        return [];
    }
  });
}

function listItem({ marker, blocks }: Item): string {
  const lead = marker ? escape(marker) + (blocks[0]?.kind === "paragraph" ? " " : "\n\n") : "";
  return `- ${(lead + blocksAsMarkdown(blocks).join("\n\n")).replace(/\n(?!\n)/g, "\n  ")}`.trimEnd();
}

function fenced(text: string): string {
  const longest = (text.match(/`+/g) ?? []).reduce((most, run) => Math.max(most, run.length), 2);
  const fence = "`".repeat(longest + 1);
  return `${fence}\n${text}\n${fence}`;
}

function textLine(line: Line): string {
  const spans = line.map((span, at) => {
    const text = escape(span.text);
    if (!span.styles) return text;
    const { isBold, isItalic } = printFont(span);
    // Stars count as markup only where they touch a letter and no other stars.
    const takesStars = /^[A-Za-z\d](.*[A-Za-z\d])?$/.test(text) && !line[at - 1]?.styles && !line[at + 1]?.styles;
    const inFont = (inner: string, stars: string, tag: string): string =>
      takesStars ? stars + inner + stars : `<${tag}>${inner}</${tag}>`;
    const slanted = isItalic ? inFont(text, "*", "i") : text;
    return isBold ? inFont(slanted, "**", "b") : slanted;
  });
  // At the start of a line, these would begin a list or underline a heading.
  return spans.join("").trim().replace(/^[-+=]/, "\\$&").replace(/^(\d+)([.)])/, "$1\\$2");
}

function escape(text: string): string {
  return printable(text).replace(/[\\`*_[\]<>&~|#$]/g, "\\$&");
}
