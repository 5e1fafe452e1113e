/** Lines of this level are counted and not collected. */
export const EXCLUDE = "EXCLUDE";
/** The level of a line that no pattern matches. */
export const IGNORED = "IGNORED";
/** The levels whose headers may be written in any case, most urgent first. */
export const STANDARD_LEVELS: readonly string[] = ["HIGH", "MEDIUM", "LOW", "VERIFY", EXCLUDE, IGNORED];

/** Whether lines of this level go into a report. */
export function isCollected(level: string): boolean {
  return level !== EXCLUDE && level !== IGNORED;
}

/** The distinct levels, most urgent first. A site's own follow `VERIFY`, in the order given. */
export function byUrgency(levels: Iterable<string>): string[] {
  const ownRank = STANDARD_LEVELS.indexOf(EXCLUDE) - 0.5;
  const rank = (level: string): number => STANDARD_LEVELS.includes(level) ? STANDARD_LEVELS.indexOf(level) : ownRank;
  return [...new Set(levels)].sort((a, b) => rank(a) - rank(b));
}
