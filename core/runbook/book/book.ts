import { type Content, markup } from "../../text/html.ts";
import { counted } from "../../text/numbers.ts";
import { renderPage } from "../../text/page.ts";
import { formatMenuPath } from "../document.ts";
import type { Place } from "../locate.ts";
import { labelOf } from "../names.ts";
import { blocksAsHtml, DOCUMENT_STYLE, sectionsAsHtml } from "../render/html.ts";
import { allNodes, type Digest, type TreeNode } from "../tree.ts";
import style from "./book.css" with { type: "text" };
import script from "./search.js" with { type: "text" };

/** A node of the tree as the book shows it. */
interface Chapter {
  node: TreeNode<Content>;
  nameLine: Content;
  /** Made of file names, so that a bookmark outlives changes to other menu points. */
  id: string;
  link: Content;
  menuPath: string[];
  children: Chapter[];
}

/** All that `renderBook` needs of an entry's text. */
export const chapterText: Digest<Content> = (sections, sheet) => [
  sectionsAsHtml(sections, 3),
  sheet && blocksAsHtml([{ kind: "verbatim", lines: sheet }], 3),
];

/** A menu tree as one self-contained page. `date` says when it was made, which matters on paper. */
export function renderBook(tree: TreeNode<Content>, place: Place, date: string): string {
  const top = chapterOf(tree, "menu", place.menuPath);
  const title = tree.description || labelOf(tree.entry.fileName);
  const points = counted(allNodes(tree).filter(({ entry }) => !entry.isMenu).length, "menu point");
  const body = markup`<header><h1>${title}</h1>
<p class="muted">${points} in ${place.baseFolder}, as of ${date}</p></header>
<nav aria-label="Contents">
<div id="finder" hidden><input id="search" type="search" placeholder="Search (press /)" aria-label="Search">
<p id="found" class="muted" role="status"></p></div>
<h2>Contents</h2>
${contents(top.children)}</nav>
<main>
${articles(top, true)}</main>`;
  return renderPage({ title, body, style: DOCUMENT_STYLE + style, script });
}

function chapterOf(node: TreeNode<Content>, id: string, menuPath: string[]): Chapter {
  const children = node.children.map((child) => {
    const { fileName } = child.entry;
    const safeName = fileName.replace(/[^\w:+.-]/g, (character) => `~${character.charCodeAt(0).toString(16)}~`);
    return chapterOf(child, `${id}/${safeName}`, [...menuPath, labelOf(fileName)]);
  });
  const description = node.description !== "" && markup` <span>- ${node.description}</span>`;
  const nameLine = markup`<b>${labelOf(node.entry.fileName)}</b>${description}`;
  return { node, nameLine, id, link: markup`<a href="#${id}">${nameLine}</a>`, menuPath, children };
}

function contents(chapters: Chapter[]): Content {
  const items = chapters.map(({ link, children }) => markup`<li>${link}${contents(children)}</li>\n`);
  return items.length > 0 && markup`<ul>\n${items}</ul>`;
}

function articles({ node, nameLine, id, menuPath, children }: Chapter, isTop = false): Content {
  const points = children.map(({ link }) => markup`<li>${link}</li>`);
  const parts = [
    node.failure !== undefined && markup`<p class="failure">This could not be read: ${node.failure}.</p>`,
    node.body,
    points.length > 0 && markup`<section class="points"><h3>MENU POINTS</h3><ul>${points}</ul></section>`,
  ];
  const kind = isTop ? "top" : node.entry.isMenu ? "menu" : "point";
  const article = markup`<article id="${id}" class="${kind}"><h2>${nameLine}</h2>
<p class="path muted">${formatMenuPath(menuPath)}</p>\n${parts}</article>\n`;
  return [article, children.map((child) => articles(child))];
}
