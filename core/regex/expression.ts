import { Matcher } from "./matcher.ts";
import { Parser } from "./parser.ts";

/** One egrep expression. */
export interface Expression {
  /** Whether any line of the text matches. Only the first megabyte or so is looked at. */
  test(text: string): boolean;
}

/** Compiles an egrep expression, or throws a `PatternError` that points at its fault. */
export function compileExpression(source: string, options: { ignoreCase?: boolean } = {}): Expression {
  const matcher = new Matcher([new Parser(options).parse(source)], { cachedStates: 2000 });
  const encoder = new TextEncoder();
  const room = matcher.input.subarray(0, -1);
  return {
    test(text) {
      const { written } = encoder.encodeInto(text, room);
      matcher.input[written] = 0x0a;
      let isMatch = false;
      matcher.scan(written + 1, ({ count, rules }) => isMatch ||= rules.subarray(0, count).includes(0));
      return isMatch;
    },
  };
}
