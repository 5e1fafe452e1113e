import { UserError } from "../cli/errors.ts";

const DECIMAL = ["kilo", "mega", "giga", "tera", "peta", "exa", "zetta", "yotta"];
const BINARY = ["kibi", "mebi", "gibi", "tebi", "pebi", "exbi", "zebi", "yobi"];

/** The bytes in `100`, `0.5 gb`, `4KiB` or `100 KiloBytes`. A kilobyte is 1000 bytes. */
export function parseSize(text: string): number {
  const [, count, prefix, unit = ""] = /^(\d*\.?\d+(?:e\d+)?) *([a-z]*?)(b|bytes?|bits?)?$/.exec(normal(text)) ?? [];
  const decimal = DECIMAL.findIndex((name) => prefix === name || prefix === name[0]);
  const binary = BINARY.findIndex((name) => prefix === name || prefix === `${name[0]}i`);
  if (prefix !== "" && decimal < 0 && binary < 0) {
    throw new UserError(`'${text}' is not a size such as 100kb or 1.5GiB`);
  }
  return Math.round(Number(count) * 1000 ** (decimal + 1) * 1024 ** (binary + 1) / (unit.startsWith("bit") ? 8 : 1));
}

/** A size as git-annex shows it: `1.5 megabytes`, or for short `1.5 MB`. */
export function describeSize(bytes: number, style?: "short"): string {
  const power = DECIMAL.findLastIndex((_, at) => bytes >= 1000 ** (at + 1));
  const count = Math.round(bytes / 1000 ** (power + 1) * 100) / 100;
  if (style) return `${count} ${"kMGTPEZY"[power] ?? ""}B`;
  return `${count} ${DECIMAL[power] ?? ""}byte${count === 1 ? "" : "s"}`;
}

function normal(text: string): string {
  return text.trim().toLowerCase();
}
