import fc from "fast-check";
import { expect, test } from "vitest";
import { isCatchAll } from "../../../core/regex/analysis.ts";
import { Parser } from "../../../core/regex/parser.ts";
import { PatternError } from "../../../core/regex/pattern_error.ts";
import { matcherFor, verdictsOf } from "../../support/matching.ts";
import { joined, oneOf } from "../../support/random_patterns.ts";

function failureOf(source) {
  try {
    new Parser().parse(source);
  } catch (error) {
    if (error instanceof PatternError) return error;
    throw error;
  }
}

test.each([
  ["ab(cd", 2, "never closed"],
  ["ab[cd", 2, "never closed"],
  ["x[z-a]", 2, "backwards"],
  ["x[[:digits:]]", 4, "digit"],
  ["x[:digit:]", 1, "[[:"],
  ["a{3,1}", 1, "backwards"],
  ["a{40000}", 1, "at most 32767"],
  ["ab\\", 2, "backslash"],
  ["(a)\\2", 3, "no group 2"],
  ["(a)|\\1", 4, "no group 1"],
  ["(a{1000}){1000}", 9, "longer than 100000"],
])("%s is refused at %i", (source, offset, reason) => {
  expect(failureOf(source)).toMatchObject({ offset, reason: expect.stringContaining(reason) });
});

test("the caret stands under the cause, also after wide characters", () => {
  expect(failureOf("漢字(x").message).toBe("this ( is never closed\n    漢字(x\n        ^");
});

test("a pattern that is too long or too deep is refused in a short message", () => {
  const [long, deep, stacked] = ["a".repeat(70_000), "(".repeat(30_000), `a${"*".repeat(30_000)}`].map(failureOf);
  expect(long.reason).toContain("at most 65536 characters");
  expect([deep.reason, stacked.reason]).toEqual(Array(2).fill("a pattern may be nested at most 200 deep"));
  expect(long.message.length).toBeLessThan(400);
});

test("patterns that are together too large are refused", () => {
  const patterns = Array.from({ length: 50 }, (_, at) => `${at}(x{300}){300}`);
  expect(() => matcherFor(patterns)).toThrow("together longer than");
});

test("any text is a pattern that runs, or is refused with a place", () => {
  const token = fc.oneof(
    oneOf(String.raw`( ) [ ] [^ | * + ? { } {2} , - ^ $ \ \1 [: :] [. .] [= =]`),
    fc.string({ unit: "grapheme", maxLength: 2 }),
  );
  fc.assert(
    fc.property(joined(token, 12), (source) => {
      const failure = failureOf(source);
      if (failure) expect(source.slice(failure.offset)).not.toBe("");
      else expect([0, 1]).toContain(verdictsOf([source], [source.replace(/[\r\n]/g, "")])[0]);
    }),
    { seed: 20264, numRuns: 500 },
  );
});

test("catch-alls are told from other patterns", () => {
  const catchesAll = (source) => isCatchAll(new Parser().parse(source));
  expect([".*", "^.*$", ".", ".+", "^", "x*", "a|", "(.*)"].filter((source) => !catchesAll(source))).toEqual([]);
  expect(["^$", "^.$", "..", "x+", "^x*$", ".*x"].filter(catchesAll)).toEqual([]);
});
