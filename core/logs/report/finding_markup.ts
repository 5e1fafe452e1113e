import { type Content, type Markup, markup } from "../../text/html.ts";
import { counted, formatCount } from "../../text/numbers.ts";
import { formatWallClock } from "../timestamp.ts";
import { type Finding, type Occurrence, SHOWN_CHARACTERS } from "./findings.ts";
import { badge } from "./level_markup.ts";
import { PLACEHOLDER } from "./template.ts";

/** A finding with its first `shown` lines folded beneath it. */
export function findingMarkup(finding: Finding, shown: number): Markup {
  const { level, count, template, lines } = finding;
  const more = count - shown;
  const summary = markup`${badge(level)} <b class="count">${formatCount(count)}&times;</b> <code>${
    templateMarkup(template)
  }</code><br><small>${finding.isNew && markup`<mark>new</mark> `}${period(finding)}</small>`;
  const beneath = [
    lines.slice(0, shown).map(lineMarkup),
    more > 0 && markup`<i>    and ${counted(more, "more line")}</i>`,
  ];
  return markup`<div class="finding"><details><summary>${summary}</summary><pre>${beneath}</pre></details></div>\n`;
}

function templateMarkup(template: string | undefined): Content {
  if (template === undefined) return "other lines, of too many kinds to tell apart";
  return template.split(PLACEHOLDER).map((text, at) => at === 0 ? text : markup`<u>${PLACEHOLDER}</u>${text}`);
}

function period({ count, first, last }: Finding): string {
  const place = ({ time, line }: Finding["first"]): string =>
    time === undefined ? `line ${line}` : formatWallClock(time);
  return count === 1 ? place(first) : `first ${place(first)}, last ${place(last)}`;
}

function lineMarkup({ text, line, found }: Occurrence): Markup {
  const shown = text.length > SHOWN_CHARACTERS ? `${text.slice(0, SHOWN_CHARACTERS)}…` : text;
  const place = found === undefined ? String(line ?? "").padStart(7) : `read ${formatWallClock(found)}`;
  return markup`<i>${place}  </i>${shown}\n`;
}
