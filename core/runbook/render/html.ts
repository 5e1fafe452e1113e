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

const ELEMENTS = {
  paragraph: { opening: "<p>", between: "<br>\n", closing: "</p>\n" },
  lines: { opening: '<p class="lines">', between: "<br>", closing: "</p>\n" },
  // A browser drops the newline right after <pre>, and only that one.
  verbatim: { opening: "<pre>\n", between: "\n", closing: "</pre>\n" },
  list: { opening: "<ul>", between: "", closing: "</ul>\n" },
  references: { opening: "<dl>", between: "", closing: "</dl>\n" },
};

/** A document as a self-contained page. */
export function renderHtml(document: Document): string {
  return articlePage(headline(document), markup`<h1>${document.name}</h1>\n${sectionsAsHtml(document.sections, 2)}`);
}

/** A self-contained page that holds one article. */
export function articlePage(title: string, content: Content): string {
  return renderPage({ title, style, body: markup`<article>\n${content}</article>` });
}

/** Sections under headings of this level. */
export function sectionsAsHtml(sections: readonly Section[], level: number): Markup {
  const opening = `<section><h${level}>`;
  const closing = `</h${level}>\n`;
  const html: string[] = [];
  for (let at = 0; at < sections.length; at++) {
    html.push(opening, escapeHtml(sections[at].title), closing);
    addBlocks(html, sections[at].blocks, level + 1);
    html.push("</section>\n");
  }
  return new Markup(html.join(""));
}

/** Blocks, whose headings are of this level. */
export function blocksAsHtml(blocks: readonly Block[], level: number): Markup {
  const html: string[] = [];
  addBlocks(html, blocks, level);
  return new Markup(html.join(""));
}

// A book has tens of thousands of blocks, so from here on HTML is plain strings, and text is escaped where it enters.
function addBlocks(html: string[], blocks: readonly Block[], level: number): void {
  for (let at = 0; at < blocks.length; at++) {
    const block = blocks[at];
    if (block.kind === "gap") continue;
    if (block.kind === "heading") {
      html.push(`<h${level} class="example">${escapeHtml(block.text)}</h${level}>\n`);
      continue;
    }
    const { opening, between, closing } = ELEMENTS[block.kind];
    html.push(opening);
    if ("lines" in block) addLines(html, block.lines, between);
    else addItems(html, block.items, level);
    html.push(closing);
  }
}

function addItems(html: string[], items: readonly Item[], level: number): void {
  for (const { marker, blocks } of items) {
    html.push(marker === undefined ? "<li>" : `<dt>${escapeHtml(marker)}</dt><dd>`);
    addBlocks(html, blocks, level);
    html.push(marker === undefined ? "</li>" : "</dd>");
  }
}

function addLines(html: string[], lines: readonly Line[], between: string): void {
  for (let at = 0; at < lines.length; at++) {
    if (at > 0) html.push(between);
    for (let span = 0; span < lines[at].length; span++) html.push(inFont(lines[at][span]));
  }
}

function inFont(span: Span): string {
  const text = escapeHtml(span.text);
  if (!span.styles) return text;
  const { isBold, isItalic } = printFont(span);
  const slanted = isItalic ? `<i>${text}</i>` : text;
  return isBold ? `<b>${slanted}</b>` : slanted;
}
