import fc from "fast-check";
import { expect, test } from "vitest";
import { parseArguments } from "../../../core/cli/arguments.ts";
import { UsageError } from "../../../core/cli/errors.ts";
import { oneOf } from "../../support/random_patterns.ts";

const command = {
  options: [
    { short: "q", long: "quiet" },
    { short: "o", long: "output", value: "FILE" },
    { long: "format", value: "NAME", choices: ["text", "html"] },
  ],
  subcommands: [{ name: "list", options: [{ long: "all" }] }],
};

function parsed(line, more = {}) {
  const { options, operands, subcommand } = parseArguments({ ...command, ...more }, line.split(" "));
  return [subcommand?.name, options.map(({ name, value }) => `${name}=${value}`).join(" "), operands.join(" ")];
}

test.each([
  ["-qofile a", [undefined, "quiet= output=file", "a"]],
  ["a -o -q - --output=x=y", [undefined, "output=-q output=x=y", "a -"]],
  ["--format HTML -- -q list", [undefined, "format=html", "-q list"]],
  ["-q list --all list", ["list", "quiet= all=", "list"]],
])("%s is read in order", (line, expected) => expect(parsed(line)).toEqual(expected));

test("a command can end its options at the first operand, or take them only alone", () => {
  expect(parsed("-q ls -l", { optionPlacement: "first" })).toEqual([undefined, "quiet=", "ls -l"]);
  expect(parsed("-q x", { optionPlacement: "alone" })).toEqual([undefined, "", "-q x"]);
  expect(parsed("-q", { optionPlacement: "alone" })).toEqual([undefined, "quiet=", ""]);
});

test.each([
  ["--quite", "unknown option '--quite'; did you mean '--quiet'?"],
  ["--all", "unknown option '--all'"],
  ["-o", "-o needs a value (FILE)"],
  ["--quiet=1", "--quiet takes no value"],
  ["--format htm", "--format takes one of text, html, not 'htm'; did you mean 'html'?"],
])("%s is refused with its cause", (line, message) => expect(() => parsed(line)).toThrow(message));

test("any words parse or give a usage error", () => {
  const word = fc.oneof(
    oneOf("- -- -q -o --output --format= list --=x"),
    fc.string().map((text) => `-${text}`),
    fc.string(),
  );
  fc.assert(
    fc.property(fc.array(word), (words) => {
      try {
        expect(words).toEqual(expect.arrayContaining(parseArguments(command, words).operands));
      } catch (error) {
        expect(error).toBeInstanceOf(UsageError);
      }
    }),
    { seed: 20268, numRuns: 500 },
  );
});
