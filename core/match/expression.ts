import { UserError } from "../cli/errors.ts";

/** Says whether a file, key or record matches. */
export type Matcher<T> = (subject: T) => boolean;

/** The terms of a language. Each makes a matcher from its value, or throws a `UserError` that says what is wrong. */
export type Vocabulary<T> = Readonly<Record<string, (value: string) => Matcher<T>>>;

/** An operator (`and`, `or`, `not`, `(` or `)`) or a term. */
export interface Token {
  name: string;
  /** Empty when there is none. */
  value: string;
  /** Makes the error that points at this token. */
  error(cause: string): UserError;
}

/** The names of the operators. */
export const OPERATORS: readonly string[] = ["and", "or", "not", "(", ")"];

const DEEPEST_NESTING = 200;

/** Reads tokens as git-annex does: from left to right, with `and` and `or` equal in rank, and `and` implied. */
export function compileTokens<T>(tokens: readonly Token[], vocabulary: Vocabulary<T>): Matcher<T> {
  let at = 0;

  function sequence(depth: number): Matcher<T> {
    const first = operand(depth);
    const steps: { isOr: boolean; matcher: Matcher<T> }[] = [];
    while (at < tokens.length && tokens[at].name !== ")") {
      const { name } = tokens[at];
      if (name === "and" || name === "or") at++;
      steps.push({ isOr: name === "or", matcher: operand(depth) });
    }
    if (steps.length === 0) return first;
    return (subject) => {
      let matches = first(subject);
      for (const { isOr, matcher } of steps) if (matches !== isOr) matches = matcher(subject);
      return matches;
    };
  }

  function operand(depth: number): Matcher<T> {
    const token = tokens[at++];
    if (!token) throw tokens[at - 2].error("a condition must follow this");
    if (depth > DEEPEST_NESTING) throw token.error(`more than ${DEEPEST_NESTING} levels of nesting`);
    if (token.name === "not") return not(operand(depth + 1));
    if (token.name !== "(") return term(token, vocabulary);
    const group = sequence(depth + 1);
    if (!tokens[at++]) throw token.error("this group is never closed");
    return group;
  }

  if (tokens.length === 0) return () => true;
  const matcher = sequence(0);
  if (at < tokens.length) throw tokens[at].error("no group is open here");
  return matcher;
}

/** The opposite of a matcher. */
export function not<T>(matcher: Matcher<T>): Matcher<T> {
  return (subject) => !matcher(subject);
}

function term<T>(token: Token, vocabulary: Vocabulary<T>): Matcher<T> {
  if (OPERATORS.includes(token.name)) throw token.error("a condition must come before this");
  try {
    return vocabulary[token.name](token.value);
  } catch (error) {
    throw error instanceof UserError ? token.error(error.message) : error;
  }
}
