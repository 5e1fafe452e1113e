import fc from "fast-check";
import { expect, test } from "vitest";
import { UserError } from "../../../core/cli/errors.ts";
import { changedValues, changesFromOptions, parseFieldChange } from "../../../core/match/field_changes.ts";
import { parseFieldCondition } from "../../../core/match/field_condition.ts";
import { fileTerms } from "../../../core/match/file_terms.ts";
import { compileGlob } from "../../../core/match/glob.ts";
import { matcherFromOptions } from "../../../core/match/options.ts";
import { describeSize, parseSize } from "../../../core/match/size.ts";
import { matcherFromText } from "../../../core/match/text.ts";

const SEEDED = { seed: 8, numRuns: 2000 };
const TERMS = fileTerms({
  name: (file) => file.name,
  size: (file) => file.size,
  contentPath: () => undefined,
  field: (name) => (file) => file[name] ?? [],
});
const FILE = { name: "music/a.mp3", size: 2000, year: ["2011"] };
const holds = (text) => matcherFromText(text, TERMS, "test")(FILE);
const soup = (...pieces) => fc.array(fc.constantFrom(...pieces), { maxLength: 12 }).map((all) => all.join(""));

function parsesOrExplains(parse) {
  return (text) => {
    try {
      parse(text);
    } catch (error) {
      expect(error).toBeInstanceOf(UserError);
    }
  };
}

test.each([
  ["anything or nothing and nothing", false],
  ["anything or (nothing and nothing)", true],
  ["nothing and nothing or anything", true],
  ["anything or anything nothing", false],
  ["not nothing and not not anything", true],
  ["(include=*.mp3)and(not(smallerthan=2kb))", true],
  ["include=*.ogg or largerthan(1kb)", true],
  ["metadata=year>=2011 exclude=music/*", false],
  ["mimetype=*", false],
  ["  ", true],
])("'%s' is %s", (text, expected) => expect(holds(text)).toBe(expected));

test.each([
  ["anything or inclde=*.c", "unknown term; did you mean 'include'?", "            ^^^^^^^^^^"],
  ["(anything or nothing", "this group is never closed", "^"],
  ["anything)", "no group is open here", "        ^"],
  ["anything and", "a condition must follow this", "         ^^^"],
  ["or nothing", "a condition must come before this", "^^"],
  ["not largerthan=big", "'big' is not a size such as 100kb or 1.5GiB", "    ^^^^^^^^^^^^^^"],
  ["include", "write it as include=VALUE", "^^^^^^^"],
  ["constructor", "unknown term", "^^^^^^^^^^^"],
])("the error in '%s' points at its token", (text, cause, pointer) => {
  expect(() => holds(text)).toThrow(`${cause}\n  ${text}\n  ${pointer}`);
});

test("an error in matching options says which one it is", () => {
  const options = ["--anything", "--json", "--or"].map((spelling) => ({
    name: spelling.slice(2),
    spelling,
    value: "",
  }));
  expect(() => matcherFromOptions(options, TERMS)).toThrow("--or (matching option 2): a condition must follow this");
  expect(matcherFromOptions([options[1]], TERMS)).toBeUndefined();
});

test("long expressions work, and deep ones are refused", () => {
  expect(holds(`${"nothing or ".repeat(50_000)}anything`)).toBe(true);
  expect(() => holds("(".repeat(50_000))).toThrow("levels of nesting");
});

test("any text is parsed or explained", () => {
  const words = [
    "(",
    ")",
    " ",
    "not ",
    "or ",
    "and ",
    "anything",
    "include=",
    "metadata=",
    "largerthan=",
    "[",
    "]",
    "1",
    "<",
  ];
  fc.assert(fc.property(soup(...words), parsesOrExplains(holds)), SEEDED);
  const marks = soup(..."[]!^-*?\\az=<>+1.e k\n", "[:digit:]", "[:x:]", "😀", "\udc80");
  for (const parse of [compileGlob, parseSize, parseFieldCondition, parseFieldChange]) {
    fc.assert(fc.property(marks, parsesOrExplains(parse)), SEEDED);
  }
});

test("a glob matches what a plain translation of it does", () => {
  fc.assert(
    fc.property(soup("a", "b", "/", "*", "?", "[!a]", "[a-b]"), soup("a", "b", "/"), (glob, text) => {
      const plain = new RegExp(`^${glob.replaceAll("*", ".*").replaceAll("?", ".").replaceAll("!", "^")}$`);
      expect(compileGlob(glob)(text)).toBe(plain.test(text));
    }),
    SEEDED,
  );
  expect(compileGlob("[[:digit:]].(x)+", "any")("7.(X)+")).toBe(true);
  expect(compileGlob(`${"*a".repeat(40)}*b`)("a".repeat(5000))).toBe(false);
});

test("sizes have decimal, binary and long units", () => {
  expect(["12", "0.5 gb", "100 KiloBytes", "4KiB", "2k", "8 mbit"].map(parseSize)).toEqual([
    12,
    5e8,
    1e5,
    4096,
    2000,
    1e6,
  ]);
  expect([describeSize(1), describeSize(1500), describeSize(1_234_567, "short")])
    .toEqual(["1 byte", "1.5 kilobytes", "1.23 MB"]);
});

test("fields are compared as numbers when both sides are, and else as text", () => {
  const accepts = (condition, value) => parseFieldCondition(condition).accepts(value);
  expect([accepts("n<10", "9"), accepts("n<=1.0", "1"), accepts("n>-1", "-2")]).toEqual([true, true, false]);
  expect([accepts("d>2020-01-31", "2020-02-01"), accepts("n<10", "9a"), accepts("a=Z*", "zoë")]).toEqual([
    true,
    false,
    true,
  ]);
});

test.each([
  [["a=x"], ["x"]],
  [["A+=x=y"], ["old", "x=y"]],
  [["a?=x"], ["old"]],
  [["a-=old", "b=x"], []],
  [["a=x", "a=y"], ["x", "y"]],
])("%j makes the field %j", (texts, expected) => {
  const changes = changesFromOptions(texts.map((value) => ({ name: "set", value })));
  expect(changedValues("a", ["old"], changes)).toEqual(expected);
});
