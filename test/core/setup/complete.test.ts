import { expect, test } from "vitest";
import { complete } from "../../../core/setup/completion/complete.ts";
import { describe } from "../../../core/setup/suite.ts";

const annex = {
  name: "annex",
  options: [{ long: "mode", short: "m", value: "M", choices: ["fast", "safe"] }, { long: "internal", hidden: true }],
  subcommands: [
    { name: "add", options: [{ long: "into", value: "DIR" }] },
    { name: "alarm", operands: "on|off" },
    { name: "agent", hidden: true },
  ],
};
const opsbox = { name: "opsbox", options: [], optionPlacement: "first", subcommands: [annex, { name: "help" }] };

test.each([
  ["opsbox ", "annex help"],
  ["opsbox annex a", "add alarm"],
  ["/usr/bin/git-annex al", "alarm"],
  ["C:\\bin\\opsbox.exe help a", "annex"],
  ["opsbox help annex ad", "add"],
  ["annex --", "--mode --help --version"],
  ["annex --i", ""],
  ["annex add --i", "--into"],
  ["annex -m ", "fast safe"],
  ["annex --mode=s", "--mode=safe"],
  ["annex --mode fast ad", "add"],
  ["annex alarm o", "on off"],
  ["annex add --into ", ""],
  ["annex add -- --", ""],
  ["annex add ", ""],
  ["stranger -", ""],
])("'%s' can go on with '%s'", (line, expected) => {
  const words = line.split(" ");
  const found = complete(describe(opsbox, [annex]), words.slice(0, -1), words.at(-1));
  expect(found.map(({ word }) => word).join(" ")).toBe(expected);
});
