import { appendText, DOC_TAGS, parseStyles } from "./inline.ts";
import type { Block, Line, Problem, SourceLine, Style } from "./model.ts";
import { parseSteps, type Step } from "./steps.ts";

/** How a section's text is read. Only `prose` has font tags, and `output` has no markup but `.SS`. */
export type Layout = "prose" | "files" | "references" | "output";

/** The blocks of a section, given the text after each of its tags. */
export function parseBlocks(source: readonly SourceLine[], layout: Layout, problems: Problem[]): Block[] {
  let first = 0;
  let end = source.length;
  while (first < end && source[first].text === "") first++;
  while (end > first && source[end - 1].text === "") end--;
  const lines = source.slice(first, end);
  return layout === "output" ? parseOutput(lines) : parseText(lines, layout, problems);
}

function parseOutput(source: readonly SourceLine[]): Block[] {
  const blocks: Block[] = [];
  for (const { text } of source) {
    if (/^\.SS\s/.test(text)) blocks.push({ kind: "heading", text: text.slice(".SS".length).trim() });
    else linesAtEnd(blocks, "verbatim").push([{ text }]);
  }
  return blocks;
}

function parseText(source: readonly SourceLine[], layout: Layout, problems: Problem[]): Block[] {
  const steps = parseSteps(source, layout === "references", problems);
  const styled = layout === "prose" ? styledTexts(steps, problems) : undefined;
  let nextText = 0;
  const section: Block[] = [];
  // The section's own blocks, or those of the list item that is open.
  let blocks = section;
  // The line that further text runs on into.
  let openLine: Line | undefined;
  for (let at = 0; at < steps.length; at++) {
    const { kind, text } = steps[at];
    if (kind !== "text" || layout === "files") openLine = undefined;
    if (kind === "text") {
      const spans = styled ? styled[nextText++] : [{ text }];
      if (spans.length === 0) continue;
      if (openLine) runOn(openLine, spans);
      else linesAtEnd(blocks, layout === "files" ? "lines" : "paragraph").push(openLine = spans);
    } else if (kind === "verbatim") linesAtEnd(blocks, "verbatim").push([{ text }]);
    else if (kind === "gap") blocks.push({ kind });
    else if (kind === "end of list") blocks = section;
    else if (kind === "item") blocks = startItem(section, "list");
    else if (kind === "reference") blocks = startItem(section, "references", text);
  }
  return section;
}

/** A line for each step of text, unless none of them can hold a font tag. */
function styledTexts(steps: Step[], problems: Problem[]): Line[] | undefined {
  const texts: Step[] = [];
  let hasTags = false;
  for (let at = 0; at < steps.length; at++) {
    if (steps[at].kind !== "text") continue;
    texts.push(steps[at]);
    hasTags ||= steps[at].text.includes("<");
  }
  return hasTags ? parseStyles(texts, DOC_TAGS, problems) : undefined;
}

function runOn(line: Line, spans: Line): void {
  const shared: Style[] = [];
  for (const style of line[line.length - 1].styles ?? []) if (spans[0].styles?.includes(style)) shared.push(style);
  appendText(line, " ", shared);
  for (let at = 0; at < spans.length; at++) appendText(line, spans[at].text, spans[at].styles);
}

function linesAtEnd(blocks: Block[], kind: "paragraph" | "lines" | "verbatim"): Line[] {
  const last = lastOf(blocks);
  if (last?.kind === kind) return last.lines;
  const lines: Line[] = [];
  blocks.push({ kind, lines });
  return lines;
}

function startItem(section: Block[], kind: "list" | "references", marker?: string): Block[] {
  const item = { marker, blocks: [] };
  const last = lastOf(section);
  if (last?.kind === kind) last.items.push(item);
  else section.push({ kind, items: [item] });
  return item.blocks;
}

function lastOf(blocks: Block[]): Block | undefined {
  return blocks.length > 0 ? blocks[blocks.length - 1] : undefined;
}
