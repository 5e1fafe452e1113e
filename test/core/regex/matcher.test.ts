import { Buffer } from "node:buffer";
import fc from "fast-check";
import { expect, test } from "vitest";
import { compileExpression } from "../../../core/regex/expression.ts";
import { matcherFor, matches, scanLines, verdictsOf } from "../../support/matching.ts";
import { joined, linesOver, oneOf, wellFormed } from "../../support/random_patterns.ts";

test.each([
  ["^disk (full|gone)$", "disk gone", "disk gone!"],
  ["[[:digit:]]{2,3}%", "at 95%", "at 9%"],
  [String.raw`^[\w]+$`, String.raw`w\w`, "word"],
  [String.raw`\<root\>`, "for root.", "chroot"],
  [String.raw`a\B.`, "ab", "a b"],
  [String.raw`^\S+\s\w+\W$`, "a-b\tc_d!", "a-b c_d"],
  ["^a{,2}$", "", "aaa"],
  ["a{x", "a{x", "ax"],
  ["a)", "a)", "a"],
  ["^.$", "😀", "ab"],
  ["^[^é]{2}$", "漢字", "aé"],
  ["^[[:upper:]][[:lower:]]+$", "Ärger", "ärger"],
  [String.raw`^(\w+) \1$`, "tom tom", "tom tim"],
  [String.raw`(a|b)(c)\2\1`, "xbccb", "bcca"],
])("%s matches '%s' and not '%s'", (pattern, hit, miss) => {
  expect(verdictsOf([pattern], [hit, miss])).toEqual([0, 1]);
});

test("the first pattern wins, wherever in the line the others match", () => {
  expect(verdictsOf(["end$", "^start", "t"], ["start end", "start", "it", "no"])).toEqual([0, 1, 2, 3]);
});

test("a line that a back-reference turns down goes on to the later patterns", () => {
  const patterns = [String.raw`^(.)\1`, String.raw`(.)\1$`, "b"];
  expect(verdictsOf(patterns, ["aab", "abb", "abc", "xyz"])).toEqual([0, 1, 2, 3]);
});

test("a byte that is not UTF-8 is one character, as Windows-1252 has it", () => {
  const lines = [[0x61, 0xe9, 0x62], [0x61, 0xff, 0x62], [0x61, 0xe2, 0x82, 0x62]].map((bytes) => Buffer.from(bytes));
  expect(verdictsOf(["aéb", "^a.b$", "^a..b$"], lines)).toEqual([0, 1, 2]);
});

test("each ASCII character is told from every other", () => {
  const texts = Array.from({ length: 128 }, (_, code) => `x${String.fromCharCode(code)}y`)
    .filter((text) => text !== "x\ny");
  const patterns = texts.map((text) => text.replace(/[.[\]()*+?{}|^$\\]/, "\\$&"));
  expect(verdictsOf(patterns, texts)).toEqual(texts.map((_, at) => at));
});

test("$ matches before the CR of a line ending", () => {
  expect(verdictsOf(["done$"], ["done\r", "done\rnot"])).toEqual([0, 1]);
});

test("a plus between two blanks is also a plus sign only when asked for", () => {
  expect(verdictsOf(["a + b"], ["a + b", "a   b", "a b"], { plusMayBeLiteral: true })).toEqual([0, 0, 1]);
  expect(verdictsOf(["a + b"], ["a + b", "a   b"])).toEqual([1, 0]);
});

test.each(["(a+)+$", "(a|aa)*b$", "^(a*)*(a*)*b$", "(.*a){20}$"])("%s does not backtrack on a long line", (pattern) => {
  expect(matches(pattern, `${"a".repeat(100_000)}!`)).toBe(false);
});

test("a pattern with more states than the cache holds gives the right verdicts", () => {
  const lines = fc.sample(joined(oneOf("a b"), 60, 20), { seed: 1, numRuns: 2000 });
  const matcher = matcherFor(["a[ab]{14}$"], { cachedStates: 100 });
  expect(scanLines(matcher, lines)).toEqual(lines.map((line) => line.at(-15) === "a" ? 0 : 1));
  expect(matcher.cacheResets).toBeGreaterThan(10);
});

test("back-references that run out of steps are reported, and count as no match", () => {
  const gaveUp = [];
  const matcher = matcherFor([String.raw`^(a*)(a*)(a*)b\3\2\1$`], { onGiveUp: (rule) => gaveUp.push(rule) });
  expect(scanLines(matcher, [`${"a".repeat(500)}b${"a".repeat(501)}`, "aabaa"])).toEqual([1, 0]);
  expect(gaveUp).toEqual([0]);
});

test("random patterns match the lines that JavaScript's engine matches", () => {
  const patterns = wellFormed(String.raw`a b ab 1 - . \. \w \W \s [ab] [^a] [1-9]`, String.raw`^ $ \b \B \< \>`);
  const inJavaScript = (pattern) =>
    new RegExp(pattern.replaceAll("{,", "{0,").replaceAll("\\<", "\\b(?=\\w)").replaceAll("\\>", "\\b(?<=\\w)"));
  fc.assert(
    fc.property(fc.array(patterns, { minLength: 1, maxLength: 3 }), linesOver("aab1 -."), (sources, lines) => {
      // Short lines keep the reference from backtracking for ever.
      const short = lines.map((line) => line.slice(0, 8));
      const references = [...sources.map(inJavaScript), /(?:)/];
      expect(verdictsOf(sources, short)).toEqual(short.map((line) => references.findIndex((each) => each.test(line))));
    }),
    { seed: 20263, numRuns: 300 },
  );
});

test("an expression tests text, ignoring case if asked", () => {
  const hosts = compileExpression("^(web|db)[0-9]+$", { ignoreCase: true });
  expect(["WEB1", "db22", "mail1", ""].map((host) => hosts.test(host))).toEqual([true, true, false, false]);
});
