import { type Content, escapeHtml, Markup, markup } from "../../text/html.ts";
import { renderPage } from "../../text/page.ts";
import {
  type Block,
  type Document,
  headline,
  type Item,
  type Line,
  printFont,
  type Section,
  type Span,
} from "../model.ts";
import style from "./document.css" with { type: "text" };

/** The style of what `sectionsAsHtml` gives. */
export const DOCUMENT_STYLE: string = style;

/** A document as a self-contained page. */
export function renderHtml(document: Document): string {
  return articlePage(headline(document), markup`<h1>${document.name}</h1>\n${sectionsAsHtml(document.sections, 2)}`);
}

/** A self-contained page that holds one article. */
export function articlePage(title: string, content: Content): string {
  return renderPage({ title, style, body: markup`<article>\n${content}</article>` });
}

/** Sections under headings of this level. */
export function sectionsAsHtml(sections: readonly Section[], level: number): Content {
  const parts = sections.map(({ title, blocks }) =>
    `<section><h${level}>${escapeHtml(title)}</h${level}>\n${allBlocks(blocks, level + 1)}</section>\n`
  );
  return new Markup(parts.join(""));
}

/** Blocks, whose headings are of this level. */
export function blocksAsHtml(blocks: readonly Block[], level: number): Content {
  return new Markup(allBlocks(blocks, level));
}

// A book has tens of thousands of blocks, so from here on HTML is plain strings, and text is escaped where it enters.
function allBlocks(blocks: readonly Block[], level: number): string {
  let html = "";
  for (const block of blocks) html += oneBlock(block, level);
  return html;
}

function oneBlock(block: Block, level: number): string {
  switch (block.kind) {
    case "paragraph":
      return `<p>${joined(block.lines, "<br>\n")}</p>\n`;
    case "lines":
      return `<p class="lines">${joined(block.lines, "<br>")}</p>\n`;
    case "verbatim":
      // A browser drops the newline right after <pre>, and only that one.
      return `<pre>\n${joined(block.lines, "\n")}</pre>\n`;
    case "list":
      return `<ul>${allItems(block.items, level)}</ul>\n`;
    case "references":
      return `<dl>${allItems(block.items, level)}</dl>\n`;
    case "heading":
      return `<h${level} class="example">${escapeHtml(block.text)}</h${level}>\n`;
    case "gap":
      return "";
  }
}

function allItems(items: readonly Item[], level: number): string {
  let html = "";
  for (const { marker, blocks } of items) {
    const text = allBlocks(blocks, level);
    html += marker === undefined ? `<li>${text}</li>` : `<dt>${escapeHtml(marker)}</dt><dd>${text}</dd>`;
  }
  return html;
}

function joined(lines: readonly Line[], separator: string): string {
  let html = "";
  for (let at = 0; at < lines.length; at++) {
    if (at > 0) html += separator;
    for (const span of lines[at]) html += inFont(span);
  }
  return html;
}

function inFont(span: Span): string {
  const text = escapeHtml(span.text);
  if (!span.styles) return text;
  const { isBold, isItalic } = printFont(span);
  const slanted = isItalic ? `<i>${text}</i>` : text;
  return isBold ? `<b>${slanted}</b>` : slanted;
}
