const UNIT_SECONDS: Record<string, number> = { s: 1, m: 60, h: 3600, d: 86_400, w: 604_800, y: 31_536_000 };

/** The seconds in `90`, `1.5h` or `2d12h` (units s, m, h, d, w and y); undefined for anything else. */
export function parseDuration(text: string): number | undefined {
  const compact = text.toLowerCase().replace(/\s+/g, "");
  if (/^\d+(\.\d+)?$/.test(compact)) return Number(compact);
  if (!/^(\d+(\.\d+)?[smhdwy])+$/.test(compact)) return undefined;
  return [...compact.matchAll(/([\d.]+)(\w)/g)].reduce((sum, [, count, unit]) => sum + +count * UNIT_SECONDS[unit], 0);
}
