import { readFileSync } from "node:fs";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { PatternError } from "../../../core/regex/pattern_error.ts";
import { matcherFor, scanLines, verdictsOf } from "../../support/matching.ts";
import { corpus, hasCorpus, hasPeers } from "../../support/peers.ts";
import { run } from "../../support/program.ts";
import { joined, linesOver, oneOf, wellFormed } from "../../support/random_patterns.ts";
import { logcheckRules, sampleLines } from "../../bench/log_inputs.ts";

const RUNS = Number(process.env.OPSBOX_RUNS ?? 300);

/** The indexes of the lines that grep matches, or undefined if it refuses the pattern. */
function grep(pattern, lines, { locale = "C.UTF-8", flags = [] } = {}) {
  const input = lines.map((line) => `${line}\n`).join("");
  const { code, stdout } = run(["grep", "-anE", ...flags, "-e", pattern], { input, env: { LC_ALL: locale } });
  return code === 2 ? undefined : stdout.split("\n").filter(Boolean).map((line) => parseInt(line) - 1);
}

function ours(pattern, lines, options) {
  try {
    return verdictsOf([pattern], lines, options).flatMap((verdict, at) => verdict === 0 ? [at] : []);
  } catch (error) {
    if (!(error instanceof PatternError)) throw error;
  }
}

// glibc, to which grep hands some patterns, gets assertions in repeated groups wrong: `a|(^b){2}` can miss "ab".
// test/core/regex compares those with JavaScript's engine instead.
const withoutRepeatedAssertions = (patterns) =>
  patterns.filter((pattern) => !/\(.*((?<!\[)\^|\$|\\[bB<>]).*\)[*+{]/.test(pattern));

const ascii = wellFormed(
  String.raw`a b ab 1 - . .* \. \w \W \s \S [ab] [^a] [a\] []a] [1-9] [[:alpha:]] [^[:space:]-] [[:punct:][:digit:]]`,
  String.raw`^ $ \b \B \< \>`,
);
const wide = wellFormed(String.raw`a é 漢 😀 . \w \W [é漢] [^é] [[:alpha:]] [[:upper:]] [^[:alnum:]]`, "^ $");

describe.runIf(hasPeers("grep"))("against grep -E", () => {
  const agree = (patterns, alphabet, grepOptions, options) =>
    fc.assert(
      fc.property(withoutRepeatedAssertions(patterns), linesOver(alphabet), (pattern, lines) => {
        expect(ours(pattern, lines, options)).toEqual(grep(pattern, lines, grepOptions));
      }),
      { seed: 20261, numRuns: RUNS },
    );

  test("random patterns match the same lines", () => agree(ascii, "aab1 -._\\]", { locale: "C" }));

  test("a UTF-8 character is one character", () => agree(wide, [..."aéÉ漢😀 "]));

  test("case is ignored alike", () =>
    agree(wellFormed("a B é . [aÉ] [^b] [A-C]", "^ $"), "aAbBéÉc", { flags: ["-i"] }, { ignoreCase: true }));

  test("back-references match the same lines", () => {
    // glibc also errs on references to groups that can be empty.
    const simple = joined(oneOf("a b . aa* b+ [ab] .+ a?b [ab]+"), 2, 1);
    const pattern = fc.tuple(
      oneOf("^ "),
      simple,
      simple,
      oneOf(" a .* -"),
      oneOf(String.raw`\1 \2 \2\1 \1+`),
      oneOf("$ "),
    )
      .map(([start, first, second, between, again, end]) => `${start}(${first})(${second})${between}${again}${end}`);
    agree(pattern, "aab-");
  });

  test("a soup of operators is refused or read alike", () => {
    const token = oneOf(String.raw`a b ( ) | * + ? { } {1} {1,} {2,1} , 1 [ ] [^ - ^ $ \ \( [:alpha:] [.a.] [=a=] . :`);
    agree(joined(token, 7, 1), "ab(){},1[]-^$*|:", { locale: "C" });
  });

  test("the first of several patterns wins", () => {
    fc.assert(
      fc.property(
        fc.array(withoutRepeatedAssertions(ascii), { minLength: 2, maxLength: 5 }),
        linesOver("aab1 -."),
        (patterns, lines) => {
          const hits = patterns.map((pattern) => grep(pattern, lines, { locale: "C" }));
          const first = lines.map((_, at) => [...hits, [at]].findIndex((matched) => matched.includes(at)));
          expect(verdictsOf(patterns, lines)).toEqual(first);
        },
      ),
      { seed: 20262, numRuns: RUNS / 2 },
    );
  });
});

describe.runIf(hasCorpus())("GNU grep's own cases", () => {
  test("each gives the status that it lists", () => {
    const cases = readFileSync(corpus("ere", "ere.tests"), "utf8").split("\n").map((line) => line.split("@"))
      .filter((fields) => fields.length === 3);
    const statusOf = (pattern, line) => ({ undefined: "2", 0: "1", 1: "0" })[ours(pattern, [line])?.length];
    expect(cases.length).toBeGreaterThan(100);
    expect(cases.filter(([status, pattern, line]) => statusOf(pattern, line) !== status)).toEqual([]);
  });
});

describe.runIf(hasPeers("grep", "/etc/logcheck/ignore.d.server"))("Debian's logcheck rules", () => {
  test("a rule with a back-reference tells its lines apart", () => {
    const rule = logcheckRules().find((source) => source.includes("getanswer") && source.includes("\\1"));
    const line = (got) => `Mar  3 10:00:01 mx postfix/smtpd[7]: gethostby*.getanswer: asked for "a.test", got "${got}"`;
    // The rule's first group is the timestamp.
    const lines = [line("a.test"), line("Mar  3 10:00:01"), line("Mar  3 10:00:02")];
    expect([ours(rule, lines), grep(rule, lines)]).toEqual([[1], [1]]);
  });

  test.runIf(hasCorpus())("they match the lines of real logs that grep matches", () => {
    const [rules, lines] = [logcheckRules(), sampleLines()];
    const verdicts = scanLines(matcherFor(rules, { cachedStates: 20_000 }), lines);
    const input = lines.join("\n");
    const expected = run(["bash", "-c", 'grep -anEf <(cat /etc/logcheck/ignore.d.*/* | grep -vE "^(#|\\s*$)")'], {
      input,
      env: { LC_ALL: "C" },
    }).stdout.split("\n").filter(Boolean).map((line) => parseInt(line) - 1);
    expect(expected.length).toBeGreaterThan(1000);
    expect(verdicts.flatMap((verdict, at) => verdict < rules.length ? [at] : [])).toEqual(expected);
  });
});
