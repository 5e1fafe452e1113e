import { escapeRoff, roffMacro } from "../../text/roff.ts";
import { formatTimestamp } from "../../text/time.ts";
import { type Block, type Document, type Item, type Line, printFont, type Span } from "../model.ts";
import { asDisplayed } from "./columns.ts";

const SOURCE_WIDTH = 78;

/** A document as the source of a man page. */
export function renderRoff({ name, sections }: Document): string {
  const date = formatTimestamp().slice(0, "YYYY-MM-DD".length);
  return [
    // Only the title is escaped: a date with escaped dashes is not recognised as one.
    `${roffMacro("TH", name.toUpperCase())} 7 ${date} opsbox Runbooks`,
    // A hyphen that the formatter adds to a path or command would read as part of it.
    ".nh",
    ...sections.flatMap(({ title, blocks }) => [roffMacro("SH", title), ...blocksAsRoff(blocks)]),
    "",
  ].join("\n");
}

/** Blocks as lines of roff that use the man macros. */
export function blocksAsRoff(blocks: readonly Block[]): string[] {
  return blocks.flatMap((block, at): string[] => {
    switch (block.kind) {
      case "paragraph":
      case "lines":
        return block.lines.flatMap((line, at) => [...at > 0 ? [".br"] : [], ...folded(textLine(line).trim())]);
      case "verbatim":
        return [".nf", ...block.lines.map((line) => textLine(line) || "\\&"), ".fi"];
      case "list":
      case "references": {
        const items = block.items.flatMap((item) => hanging(item, block.kind === "list" ? 2 : 8));
        return [".PD 0", ...items, ...at < blocks.length - 1 ? [".PP"] : [], ".PD"];
      }
      case "heading":
        return [roffMacro("SS", block.text)];
      case "gap":
        return [".sp"];
    }
  });
}

function hanging({ marker = "-", blocks }: Item, indent: number): string[] {
  return [`${roffMacro("IP", marker)} ${indent}`, ...blocksAsRoff(blocks)];
}

/** Short source lines, as mandoc likes them. A word that starts with a dot stays behind, or it would be a request. */
function folded(text: string): string[] {
  const lines: string[] = [];
  for (const word of text.split(/(?<! ) (?![ .])/)) {
    if (lines.length > 0 && lines.at(-1)!.length + word.length < SOURCE_WIDTH) lines[lines.length - 1] += ` ${word}`;
    else lines.push(word);
  }
  return lines;
}

function textLine(line: Line): string {
  return asDisplayed(line).map(inFont).join("");
}

function inFont(span: Span): string {
  if (!span.styles) return escapeRoff(span.text);
  const { isBold, isItalic } = printFont(span);
  return `\\f${isBold && isItalic ? "(BI" : isBold ? "B" : "I"}${escapeRoff(span.text)}\\fR`;
}
