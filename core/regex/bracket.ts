import { didYouMean } from "../cli/suggest.ts";
import { CLASS_NAMES, type SetParts } from "./character_set.ts";
import { PatternError } from "./pattern_error.ts";

type Element = { end: number; code: number; className?: undefined } | { end: number; className: string };

/** Reads the bracket expression whose `[` is at `open`. A backslash in it is an ordinary character. */
export function parseBracket(source: string, open: number): { parts: SetParts; end: number } {
  const isNegated = source[open + 1] === "^";
  const first = open + (isNegated ? 2 : 1);
  const ranges: number[] = [];
  const classes: string[] = [];
  let at = first;
  while (at === first || source[at] !== "]") {
    const low = element(source, at, open);
    const startsRange = (position: number): boolean => source[position] === "-" && source[position + 1] !== "]";
    if (!startsRange(low.end)) {
      if (low.className === undefined) ranges.push(low.code, low.code);
      else classes.push(low.className);
      at = low.end;
      continue;
    }
    const high = element(source, low.end + 1, open);
    if (low.className !== undefined || high.className !== undefined) {
      throw new PatternError("a class cannot be one end of a range; put a literal - last", source, low.end);
    }
    if (high.code < low.code) throw new PatternError("this range runs backwards", source, at);
    if (startsRange(high.end) && high.end + 1 < source.length) {
      throw new PatternError("a range cannot start where one ends; put a literal - last", source, high.end);
    }
    ranges.push(low.code, high.code);
    at = high.end;
  }
  if (/^:[^-[]*[^:[-][^-[]*:$/.test(source.slice(first, Math.min(at, first + 40)))) {
    throw new PatternError("a class needs two pairs of brackets, as in [[:space:]]", source, open);
  }
  return { parts: { ranges, classes, isNegated }, end: at + 1 };
}

function element(source: string, at: number, open: number): Element {
  const code = source.codePointAt(at);
  if (code === undefined) throw new PatternError("this [ is never closed", source, open);
  const mark = source[at + 1];
  if (source[at] !== "[" || (mark !== ":" && mark !== "." && mark !== "=")) {
    return { code, end: at + (code > 0xffff ? 2 : 1) };
  }
  const close = source.indexOf(`${mark}]`, at + 2);
  if (close < 0) throw new PatternError(`this [${mark} is never closed by ${mark}]`, source, at);
  const name = source.slice(at + 2, close);
  if (mark === ":") {
    if (CLASS_NAMES.includes(name)) return { className: name, end: close + 2 };
    throw new PatternError(`unknown character class${didYouMean(name, CLASS_NAMES)}`, source, at + 2);
  }
  if ([...name].length !== 1) throw new PatternError(`[${mark} ${mark}] takes a single character`, source, at + 2);
  return { code: name.codePointAt(0)!, end: close + 2 };
}
