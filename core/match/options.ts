import type { GivenOption } from "../cli/arguments.ts";
import type { Option } from "../cli/command.ts";
import { UsageError } from "../cli/errors.ts";
import { compileTokens, type Matcher, OPERATORS, type Vocabulary } from "./expression.ts";

/** The operators, and the options that go with the terms of `fileTerms`. */
export const FILE_MATCHING_OPTIONS: readonly Option[] = [
  { long: "include", value: "GLOB", help: "match files whose path fits" },
  { long: "exclude", value: "GLOB", help: "match files whose path does not fit" },
  { long: "metadata", value: "FIELD=GLOB", help: "match by a field; also FIELD<VALUE, with >, <= or >=" },
  { long: "largerthan", value: "SIZE", help: "match content above a size, such as 1.5mb" },
  { long: "smallerthan", value: "SIZE", help: "match content below a size" },
  { long: "mimetype", value: "GLOB", help: "match by the type of the content, such as text/*" },
  { long: "mimeencoding", value: "GLOB", help: "match by its encoding, such as binary" },
  { long: "anything", help: "match always" },
  { long: "nothing", help: "match never" },
  { long: "not", help: "invert the next matching option" },
  { long: "and", help: "both sides must match (the default)" },
  { long: "or", help: "either side must match" },
  { short: "(", help: "open a group of matching options" },
  { short: ")", help: "close a group" },
];

/** Compiles those of a command line's options that are operators or terms; undefined when there are none. */
export function matcherFromOptions<T>(
  options: readonly GivenOption[],
  vocabulary: Vocabulary<T>,
): Matcher<T> | undefined {
  const given = options.filter(({ name }) => OPERATORS.includes(name) || Object.hasOwn(vocabulary, name));
  const tokens = given.map(({ name, value, spelling }, at) => {
    const place = `${spelling}${value && `=${value}`}${given.length > 1 ? ` (matching option ${at + 1})` : ""}`;
    return { name, value, error: (cause: string) => new UsageError(`${place}: ${cause}`) };
  });
  return tokens.length > 0 ? compileTokens(tokens, vocabulary) : undefined;
}
