import { escapeHtml, Markup, markup } from "../../text/html.ts";
import { counted } from "../../text/numbers.ts";
import { renderPage } from "../../text/page.ts";
import { formatMenuPath, MENU_ARROW } from "../document.ts";
import type { Place } from "../locate.ts";
import { labelOf } from "../names.ts";
import { blocksAsHtml, DOCUMENT_STYLE, sectionsAsHtml } from "../render/html.ts";
import { allNodes, type Digest, type TreeNode } from "../tree.ts";
import style from "./book.css" with { type: "text" };
import script from "./search.js" with { type: "text" };

/** A node of the tree with all below it, as HTML: a link to it, its entry in the contents, and the articles. */
interface Chapter {
  link: string;
  /** The list of its children in the contents. */
  contents: string;
  articles: string;
}

/** All that `renderBook` needs of an entry's text. */
export const chapterText: Digest<string> = (sections, sheet) =>
  sectionsAsHtml(sections, 3).text + (sheet ? blocksAsHtml([{ kind: "verbatim", lines: sheet }], 3).text : "");

/** A menu tree as one self-contained page. `date` says when it was made, which matters on paper. */
export function renderBook(tree: TreeNode<string>, place: Place, date: string): string {
  const label = labelOf(tree.entry.fileName);
  const top = chapterOf(tree, "menu", escapeHtml(label), escapeHtml(formatMenuPath(place.menuPath)), "top");
  const title = tree.description || label;
  const points = counted(allNodes(tree).filter(({ entry }) => !entry.isMenu).length, "menu point");
  const body = markup`<header><h1>${title}</h1>
<p class="muted">${points} in ${place.baseFolder}, as of ${date}</p></header>
<nav aria-label="Contents">
<div id="finder" hidden><input id="search" type="search" placeholder="Search (press /)" aria-label="Search">
<p id="found" class="muted" role="status"></p></div>
<h2>Contents</h2>
${new Markup(top.contents)}</nav>
<main>
${new Markup(top.articles)}</main>`;
  return renderPage({ title, body, style: DOCUMENT_STYLE + style, script });
}

// This runs once for each of thousands of menu points, so it works on plain strings, and escapes text where it enters.
// `label` and `menuPath` are HTML already. An `id` is made of file names, so that a bookmark outlives changes to other
// menu points.
function chapterOf(node: TreeNode<string>, id: string, label: string, menuPath: string, kind: string): Chapter {
  const description = node.description && ` <span>- ${escapeHtml(node.description)}</span>`;
  const nameLine = `<b>${label}</b>${description}`;
  const arrow = node.entry.isMenu ? escapeHtml(MENU_ARROW) : "";
  let points = "";
  let contents = "";
  let below = "";
  for (const child of node.children) {
    const { fileName, isMenu } = child.entry;
    const safeName = fileName.replace(/[^\w:+.-]/g, (character) => `~${character.charCodeAt(0).toString(16)}~`);
    const step = escapeHtml(labelOf(fileName));
    const chapter = chapterOf(child, `${id}/${safeName}`, step, menuPath + arrow + step, isMenu ? "menu" : "point");
    points += `<li>${chapter.link}</li>`;
    contents += `<li>${chapter.link}${chapter.contents}</li>\n`;
    below += chapter.articles;
  }
  const failure = node.failure && `<p class="failure">This could not be read: ${escapeHtml(node.failure)}.</p>`;
  const menu = points && `<section class="points"><h3>MENU POINTS</h3><ul>${points}</ul></section>`;
  const article = `<article id="${id}" class="${kind}"><h2>${nameLine}</h2>
<p class="path muted">${menuPath}</p>\n${failure ?? ""}${node.body ?? ""}${menu}</article>\n`;
  return {
    link: `<a href="#${id}">${nameLine}</a>`,
    contents: contents && `<ul>\n${contents}</ul>`,
    articles: article + below,
  };
}
