import { type Content, escapeHtml, Markup, markup } from "../../text/html.ts";
import { renderPage } from "../../text/page.ts";
import { type Block, type Document, headline, type Line, printFont, type Section, type Span } from "../model.ts";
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
  return sections.map(({ title, blocks }) =>
    markup`<section><h${level}>${title}</h${level}>\n${blocksAsHtml(blocks, level + 1)}</section>\n`
  );
}

/** Blocks, whose headings are of this level. */
export function blocksAsHtml(blocks: readonly Block[], level: number): Content {
  return blocks.map((block): Content => {
    switch (block.kind) {
      case "paragraph":
        return markup`<p>${joined(block.lines, "<br>\n")}</p>\n`;
      case "lines":
        return markup`<p class="lines">${joined(block.lines, "<br>")}</p>\n`;
      case "verbatim":
        // A browser drops the newline right after <pre>, and only that one.
        return markup`<pre>\n${joined(block.lines, "\n")}</pre>\n`;
      case "list":
        return markup`<ul>${block.items.map((item) => markup`<li>${blocksAsHtml(item.blocks, level)}</li>`)}</ul>\n`;
      case "references": {
        const entries = block.items.map(({ marker, blocks }) => {
          return markup`<dt>${marker}</dt><dd>${blocksAsHtml(blocks, level)}</dd>`;
        });
        return markup`<dl>${entries}</dl>\n`;
      }
      case "heading":
        return markup`<h${level} class="example">${block.text}</h${level}>\n`;
      case "gap":
        return false;
    }
  });
}

function joined(lines: readonly Line[], separator: string): Markup {
  return new Markup(lines.map((line) => line.map(inFont).join("")).join(separator));
}

function inFont(span: Span): string {
  const text = escapeHtml(span.text);
  if (!span.styles) return text;
  const { isBold, isItalic } = printFont(span);
  const slanted = isItalic ? `<i>${text}</i>` : text;
  return isBold ? `<b>${slanted}</b>` : slanted;
}
