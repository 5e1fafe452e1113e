const MINUTE = 60_000;
const HOUR = 60 * MINUTE;
const DAY = 24 * HOUR;
/** Each width is a multiple of the one before, so that counts can always be merged exactly. */
const WIDTHS = [
  ["minute", MINUTE],
  ["5 minutes", 5 * MINUTE],
  ["15 minutes", 15 * MINUTE],
  ["hour", HOUR],
  ["3 hours", 3 * HOUR],
  ["6 hours", 6 * HOUR],
  ["day", DAY],
  ["3 days", 3 * DAY],
  ["6 days", 6 * DAY],
  ["30 days", 30 * DAY],
  ["360 days", 360 * DAY],
  ["century", 36_000 * DAY],
] as const;
const MAX_BARS = 120;

/** Hits in equal steps of time, without gaps. */
export interface Chart {
  /** What one bar spans, such as `hour`. */
  step: string;
  bars: { start: number; counts: Record<string, number> }[];
  /** The time of the last hit. */
  latest: number;
}

/** Counts hits over time, in steps that widen as the span grows. */
export class Timeline {
  private widthIndex = 0;
  private earliest = Infinity;
  private latest = -Infinity;
  private counts = new Map<number, Record<string, number>>();

  add(time: number, level: string): void {
    if (time < this.earliest || time > this.latest) this.extendTo(time);
    this.count(this.barOf(time), level, 1);
  }

  /** Undefined when no hit had a time. */
  chart(): Chart | undefined {
    if (this.counts.size === 0) return undefined;
    const [step, width] = WIDTHS[this.widthIndex];
    const first = this.barOf(this.earliest);
    const bars = Array.from({ length: this.barOf(this.latest) - first + 1 }, (_, at) => ({
      start: (first + at) * width,
      counts: this.counts.get(first + at) ?? {},
    }));
    return { step, bars, latest: this.latest };
  }

  private barOf(time: number): number {
    return Math.floor(time / WIDTHS[this.widthIndex][1]);
  }

  private count(bar: number, level: string, hits: number): void {
    let counts = this.counts.get(bar);
    if (!counts) this.counts.set(bar, counts = {});
    counts[level] = (counts[level] ?? 0) + hits;
  }

  private extendTo(time: number): void {
    this.earliest = Math.min(this.earliest, time);
    this.latest = Math.max(this.latest, time);
    while (this.barOf(this.latest) - this.barOf(this.earliest) >= MAX_BARS && this.widthIndex < WIDTHS.length - 1) {
      const [narrow, width] = [this.counts, WIDTHS[this.widthIndex++][1]];
      this.counts = new Map();
      for (const [bar, counts] of narrow) {
        for (const [level, hits] of Object.entries(counts)) this.count(this.barOf(bar * width), level, hits);
      }
    }
  }
}
