import { Buffer } from "node:buffer";
import { LineScanner } from "../../core/logs/reading/line_scanner.ts";
import { Matcher } from "../../core/regex/matcher.ts";
import { Parser } from "../../core/regex/parser.ts";

/** A matcher for these patterns. */
export function matcherFor(patterns, { cachedStates = 500, onGiveUp, ...parsing } = {}) {
  const parser = new Parser(parsing);
  return new Matcher(patterns.map((source) => parser.parse(source)), { cachedStates, onGiveUp });
}

/** For each line, which may be text or bytes, the index of the first pattern that matches, or the number of patterns. */
export function scanLines(matcher, lines) {
  const verdicts = [];
  const scanner = new LineScanner(matcher, ({ count, rules }) => verdicts.push(...rules.subarray(0, count)));
  scanner.push(Buffer.concat(lines.flatMap((line) => [Buffer.from(line), Buffer.from("\n")])));
  return verdicts;
}

/**
 * The verdicts on these lines by every path through the engine: with a cold cache, with a warm one among enough
 * lines to fill the lanes, and with a cache so small that it is emptied all the time. Throws if they disagree.
 */
export function verdictsOf(patterns, lines, options = {}) {
  const matcher = matcherFor(patterns, options);
  const cold = scanLines(matcher, lines);
  const warm = scanLines(matcher, [...lines, ...Array(16).fill("")]).slice(0, lines.length);
  const tiny = scanLines(matcherFor(patterns, { ...options, cachedStates: 2 }), lines);
  if (`${cold}` !== `${warm}` || `${cold}` !== `${tiny}`) throw new Error(`cold ${cold}, warm ${warm}, tiny ${tiny}`);
  return cold;
}

/** Whether one pattern matches one line. */
export const matches = (pattern, line, options) => verdictsOf([pattern], [line], options)[0] === 0;
