import { type Markup, markup } from "../../text/html.ts";
import { formatCount } from "../../text/numbers.ts";
import { formatWallClock } from "../timestamp.ts";
import { levelClass } from "./level_markup.ts";
import { hitsOf } from "./selection.ts";
import type { Chart } from "./timeline.ts";

const toMinute = (time: number): string => formatWallClock(time).slice(0, -3);

/** Stacked bars made of empty elements, so that a text browser shows only the caption. */
export function chartMarkup({ step, bars, latest }: Chart, levels: readonly string[]): Markup {
  const peak = bars.reduce((highest, bar) => hitsOf(bar.counts) > hitsOf(highest.counts) ? bar : highest);
  const most = hitsOf(peak.counts);
  const columns = bars.map(({ start, counts }) => {
    const present = levels.filter((level) => counts[level] > 0);
    const title = `${toMinute(start)}: ${present.map((level) => `${counts[level]} ${level}`).join(", ") || "no hits"}`;
    const parts = present.map((level) =>
      markup`<i class="${levelClass(level)}" style="height:${(100 * counts[level] / most).toFixed(1)}%"></i>`
    );
    return markup`<span title="${title}">${parts}</span>`;
  });
  const highest = `(at most ${formatCount(most)} in the ${step} from ${toMinute(peak.start)})`;
  return markup`<figure>
<div class="chart" role="img" aria-label="Hits over time">${columns}</div>
<figcaption class="muted"><span>Hits from ${toMinute(bars[0].start)}</span> <span>${highest}</span> <span>to ${
    toMinute(latest)
  }</span></figcaption>
</figure>`;
}
