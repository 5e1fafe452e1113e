import { UserError } from "../cli/errors.ts";
import { didYouMean } from "../cli/suggest.ts";
import { displayWidth } from "../text/width.ts";
import { compileTokens, type Matcher, OPERATORS, type Token, type Vocabulary } from "./expression.ts";

// git-annex's manual also writes a size as `largerthan(500kb)`.
const WORD = /(largerthan|smallerthan)\(([^\s()]*)\)|[()]|([^\s()=]*)=([^\s()]*)|[^\s()]+/g;

/**
 * Compiles an expression such as `include=*.mp3 and (not largerthan=1mb)`. `source` names it in errors. A term whose
 * function has a parameter needs a value, and the others take none. The empty expression matches everything.
 */
export function matcherFromText<T>(text: string, vocabulary: Vocabulary<T>, source: string): Matcher<T> {
  const tokens = [...text.matchAll(WORD)].map((match): Token => {
    const name = match[1] ?? match[3] ?? match[0];
    const value = match[2] ?? match[4];
    const error = (cause: string) => {
      const line = text.replace(/\s/g, " ");
      const pointer = " ".repeat(displayWidth(line.slice(0, match.index))) + "^".repeat(displayWidth(match[0]) || 1);
      return new UserError(`${source}: '${match[0]}': ${cause}\n  ${line}\n  ${pointer}`);
    };
    const isTerm = Object.hasOwn(vocabulary, name);
    if (!isTerm && !OPERATORS.includes(name)) {
      throw error(`unknown term${didYouMean(name, [...Object.keys(vocabulary), ...OPERATORS])}`);
    }
    const takesValue = isTerm && vocabulary[name].length > 0;
    if (takesValue !== (value !== undefined)) throw error(takesValue ? `write it as ${name}=VALUE` : "takes no value");
    return { name, value: value ?? "", error };
  });
  return compileTokens(tokens, vocabulary);
}
