import { basename, dirname, isAbsolute, relative, SEPARATOR, toFileUrl } from "@std/path";
import { unlessMissing } from "../../platform/errno.ts";
import { readTextFile } from "../../text/decode.ts";
import { type Content, type Markup, markup } from "../../text/html.ts";
import { counted } from "../../text/numbers.ts";
import { renderPage } from "../../text/page.ts";
import { filledFields, imprintLine, namesLine } from "../cite/citation.ts";
import { formatDate } from "../cite/dates.ts";
import { shortName, sortName } from "../cite/names.ts";
import type { Reference } from "../cite/reference.ts";
import { valueOf } from "../record/record.ts";
import style from "./page.css" with { type: "text" };
import type { PageSettings } from "./page_settings.ts";
import script from "./table.js" with { type: "text" };

const TABLE = markup`<table id="references">`;
const COLUMNS = ["Ref", "Title", "Author", "Date", "Type"];

/** The page of a bibliography, sorted by key. It needs scripts only to search and to sort otherwise. */
export function bibliographyPage(page: PageSettings, references: readonly Reference[]): string {
  const sorted = references.toSorted((a, b) => a.key.toLowerCase() < b.key.toLowerCase() ? -1 : 1);
  const headings = COLUMNS.map((name, at) =>
    markup`<th scope="col"${at === 0 && markup` aria-sort="ascending"`}><button type="button">${name}</button></th>`
  );
  const body = markup`<header>
<h1>${page.title}</h1>
${page.subtitle && markup`<p class="subtitle">${page.subtitle}</p>`}
${page.abstract && markup`<p class="abstract">${page.abstract}</p>`}
</header>
<div class="tools">
<input id="search" type="search" placeholder="Search all fields" aria-label="Search all fields" hidden>
<span id="count" class="muted" role="status">${counted(references.length, "document")}</span>
</div>
${TABLE}
<thead><tr>${headings}</tr></thead>
<tbody>
${sorted.map((reference) => row(reference, page))}</tbody>
</table>`;
  return renderPage({ title: page.title, body, style: style + page.style, script });
}

/** Whether a page may be written to a path. A web page of any other kind may be one of the documents. */
export function mayReplace(path: string): boolean {
  const text = unlessMissing(() => readTextFile(path)) ?? "";
  return text === "" || text.includes(TABLE.text) || /bibliography/i.test(basename(path));
}

function row(reference: Reference, { outfile, referencesOnly }: PageSettings): Markup {
  const { key, title, path, date, record } = reference;
  const names = [...reference.authors, ...reference.editors];
  return markup`<tr${key && markup` id="ref-${key}"`}>
<td class="ref">${key}</td>
<td data-sort="${title}">${
    path
      ? markup`<a class="title" href="${linkTo(path, outfile)}">${title}</a>`
      : markup`<span class="title">${title}</span>`
  }
<div class="muted">${imprintLine({ ...reference, date: undefined })}</div>${!referencesOnly && details(reference)}</td>
<td data-sort="${names.map((name) => `${shortName(name)} ${sortName(name)}`).join(" ")}">${namesLine(reference)}</td>
<td class="date">${date ? formatDate(date) : ""}</td>
<td>${valueOf(record, "Type")}</td>
</tr>
`;
}

function details({ record, doi }: Reference): Markup {
  const shown = (name: string, value: string): Content => {
    const target = /^doi$/i.test(name) ? `https://doi.org/${doi.split("/").map(encodeURIComponent).join("/")}` : value;
    return /^https?:\/\/\S+$/i.test(target) ? markup`<a href="${target}" rel="noreferrer">${value}</a>` : value;
  };
  const fields = filledFields(record).map(({ name, values }) =>
    markup`<dt>${name}</dt>${values.map((value) => markup`<dd>${shown(name, value)}</dd>`)}`
  );
  return markup`<details><summary>Details</summary><dl>${fields}</dl></details>`;
}

/** A relative link, so that the page can move with its folder. */
function linkTo(document: string, page: string): string {
  const path = relative(dirname(page), document);
  return isAbsolute(path) ? toFileUrl(path).href : path.split(SEPARATOR).map(encodeURIComponent).join("/");
}
