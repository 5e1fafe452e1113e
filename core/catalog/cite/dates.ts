/** A date of which only the year may be known. */
export interface PartialDate {
  year: number;
  month?: number;
  day?: number;
}

/** BibTeX's names of the months. */
export const MONTHS = ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"];

const MONTH_WORDS =
  /(?<!\p{L})(?:(j[aä]n)|(f[eé][bv])|(m[aä]r)|(a[pv]r)|(ma[yi])|(jun|juin)|(jul|juil)|(aug|aoû)|(sep)|(o[ck]t)|(nov)|(d[eé][cz]))\p{L}{0,6}(?!\p{L})/iu;

/**
 * Reads `2022-04-15`, `15.04.2022`, `04.2022`, `April 15, 2022`, `2022` and the like. Of `01/02/2022`, which the two
 * sides of the Atlantic read differently, only the year is taken.
 */
export function parseDate(text: string): PartialDate | undefined {
  const yearFirst = /^(?:D:)?(\d{4})(?:[-:/.](\d\d?)(?:[-:/.](\d\d?))?(?!\d)|(\d\d)(\d\d)?)/.exec(text);
  if (yearFirst) return checked(yearFirst[1], yearFirst[2] ?? yearFirst[4], yearFirst[3] ?? yearFirst[5]);
  const yearLast = /^(?:(\d\d?)([./-]) ?)?(\d\d?)[./-] ?(\d{4})(?!\d)/.exec(text);
  if (yearLast) {
    const [, first, separator, second, year] = yearLast;
    if (!first || separator === "." || +first > 12 || +first === +second) return checked(year, second, first);
    return +second > 12 ? checked(year, first, second) : checked(year);
  }
  const year = /(?<!\d)\d{4}(?!\d)/.exec(text)?.[0];
  const month = MONTH_WORDS.exec(text)?.findLastIndex(Boolean);
  return year === undefined ? undefined : checked(year, month, /(?<![\d:])\d\d?(?![\d:])/.exec(text)?.[0]);
}

function checked(year: string, month?: string | number, day?: string): PartialDate {
  if (!(Number(month) >= 1 && Number(month) <= 12)) return { year: +year };
  const days = new Date(Date.UTC(+year, Number(month), 0)).getUTCDate();
  return { year: +year, month: Number(month), ...Number(day) >= 1 && Number(day) <= days && { day: Number(day) } };
}

/** The parts of a date that are known, the year first. */
export function dateParts({ year, month, day }: PartialDate): number[] {
  return [year, month, day].filter((part) => part !== undefined);
}

/** `2022-04-15`, `2022-04` or `2022`. */
export function formatDate(date: PartialDate): string {
  return dateParts(date).map((part) => String(part).padStart(2, "0")).join("-");
}
