import { type Content, type Markup, markup } from "../../text/html.ts";
import { formatCount } from "../../text/numbers.ts";
import { badge } from "./level_markup.ts";
import type { FileSummary, Trend } from "./model.ts";

const COLUMNS = ["Hits", "Hits a day", "Last run, a day", "Earlier runs, a day"];
/** A rate within this share of the last counts as the same. */
const STEADY = 0.1;

/** A table of each file's hits a day beside those of earlier runs, if any file has trends. */
export function trendsMarkup(files: readonly FileSummary[]): Content {
  const rows = files.flatMap(({ name, counts, trends = [] }, index) =>
    trends.map((trend, at) => {
      const numbers = [counts[trend.level] ?? 0, trend.perDay, trend.lastPerDay, trend.earlierPerDay].map(cell);
      const file = at === 0 && markup`<a href="#file-${index}">${name}</a>`;
      return markup`<tr><td>${file}</td><td>${badge(trend.level)}</td>${numbers}<td>${direction(trend)}</td></tr>\n`;
    })
  );
  const heads = COLUMNS.map((title) => markup`<th align="right" class="number">${title}</th>`);
  return rows.length > 0 && markup`<h3>Trends</h3>
<div class="scroll"><table class="overview" id="trends">
<tr><th align="left">Logfile</th><th align="left">Level</th>${heads}<th align="left">Trend</th></tr>
${rows}</table></div>`;
}

function cell(value: number | undefined): Markup {
  const text = value === undefined ? "-" : value < 10 ? +value.toPrecision(2) : formatCount(Math.round(value));
  return markup`<td align="right" class="number">${text}</td>`;
}

function direction({ perDay, lastPerDay }: Trend): Content {
  if (lastPerDay === undefined) return markup`<span class="muted">first run</span>`;
  const change = perDay / lastPerDay - 1;
  if (!(Math.abs(change) > STEADY)) return markup`<span class="muted">steady</span>`;
  const amount = lastPerDay === 0
    ? "from none"
    : perDay === 0
    ? "to none"
    : `${formatCount(Math.round(Math.abs(change) * 100))}%`;
  return change > 0
    ? markup`<span class="rising">up ${amount}</span>`
    : markup`<span class="falling">down ${amount}</span>`;
}
