import { expect, test } from "vitest";
import { opsbox, underDeno } from "../support/program.ts";

const check = (...args) => opsbox(["checkopt", ...args]);

test.each([
  "\n\tsqv\n\t100\n\t101\n\t110\n",
  "sqv YNN YNY YYN",
  "sqv\r\nTFF\r\nTFT\r\nTTF\r\n",
  "s-----q-----v----\nTrue--False-False\nTrue--False-True\nTrue--True--False",
  "| s | q | v |\n+---+---+---+\n| yes | no | no |\n| yes | no | yes |\n| yes | yes | no |",
])("the table %j requires -s and allows one of -q and -v", (table) => {
  const codes = [" -s", "vs", "-q -s -q", "", "-q", "-s -q -v"].map((used) => check(used, table).code);
  expect(codes).toEqual([0, 0, 0, 1, 1, 1]);
});

test("a verdict is silent", () => {
  expect([check("a", "a 1"), check("a", "a 0")]).toEqual([0, 1].map((code) => ({ code, stdout: "", stderr: "" })));
});

test("the used options are data, even -h, -V and --", () => {
  expect([check("-h", "hV 10"), check("-V", "hV 10"), check("--", "hV 00")].map(({ code }) => code)).toEqual([0, 1, 0]);
});

test("an option that the header lacks is a wrong combination, and case matters", () => {
  expect([check("-a -x", "ab 10").code, check("-A", "ab 10 00").code]).toEqual([1, 1]);
});

test.each([
  ["ab 10 1", "row 2 of the table, '1': it needs a value for each of 'ab', but has 1"],
  ["ab 10 00 101", "row 3 of the table, '101'"],
  ["ab 10 1x", "row 2 of the table, '1x': 'x' is none of"],
  ["aa 11", "names 'a' twice"],
  ["a", "no row"],
  [" \n", "the table is empty"],
])("the malformed table %j is never a match", (table, message) => {
  expect(check("a", table)).toMatchObject({ code: 4, stderr: expect.stringContaining(message) });
});

test("-h alone and a missing table give the usage", () => {
  expect(check("-h")).toMatchObject({ code: 4, stdout: expect.stringContaining("Usage:") });
  expect([check().code, check("-a").code, check("--help").code]).toEqual([4, 4, 0]);
});

test("the bundle runs under Deno", () => {
  expect(["-h", "-a"].map((used) => underDeno("checkopt", [used, "ha 10"]).code)).toEqual([0, 1]);
});
