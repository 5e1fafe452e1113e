import { join } from "@std/path";
import fc from "fast-check";
import { afterEach, expect, test, vi } from "vitest";
import { Config, readConfig } from "../../../core/cli/config.ts";
import { findHomeFrom } from "../../../core/cli/home.ts";
import { joined, oneOf } from "../../support/random_patterns.ts";
import { savedForms } from "../../support/saved_forms.ts";
import { tempFolder } from "../../support/temp.ts";

const TEXT = '# site\n\n  owner = "Jürg # 1" # him\nCollect=yes \nexport WAIT=1h30m\nTRIES=1\nTRIES=3 # last wins\n';

afterEach(() => vi.unstubAllEnvs());

test.each(Object.entries(savedForms(TEXT)))("settings saved as %s have their values", (_, bytes) => {
  const config = readConfig(join(tempFolder({ "a.cfg": bytes }), "a.cfg"));
  expect([config.text("OWNER"), config.boolean("COLLECT"), config.seconds("WAIT"), config.integer("TRIES")])
    .toEqual(["Jürg # 1", true, 5400, 3]);
});

test("a wrong value and an unknown key are named by line", () => {
  const config = new Config("a.cfg", "\nCOLLECT=maybe\nTRYS=2\n");
  expect(() => config.boolean("COLLECT")).toThrow("a.cfg:2: COLLECT must be True or False, not 'maybe'");
  expect(config.unknownKeys(["COLLECT", "TRIES"])).toEqual(["a.cfg:3: unknown setting 'TRYS'; did you mean 'TRIES'?"]);
});

test("every line of any text is a setting, a comment or kept as another line", () => {
  fc.assert(
    fc.property(joined(fc.oneof(oneOf("A = \" ' # \n \n export"), fc.string({ maxLength: 2 })), 40), (text) => {
      const { settings, otherLines } = new Config("a.cfg", text);
      expect(settings.length + otherLines.length).toBe(
        text.split("\n").filter((line) => /^\s*[^#\s]/.test(line)).length,
      );
    }),
    { seed: 20269, numRuns: 500 },
  );
});

test("the home is OPSBOX_HOME, else the tree of the program, else the user's data folder", () => {
  const tree = tempFolder({ "etc/job.cfg": "" });
  const program = join(tree, "bin", "job");
  vi.stubEnv("OPSBOX_HOME", "");
  expect(findHomeFrom(program, "job")).toBe(tree);
  expect(findHomeFrom(program, "metadata")).toMatch(/opsbox$/);
  vi.stubEnv("OPSBOX_HOME", join(tree, "other"));
  expect(findHomeFrom(program, "job")).toBe(join(tree, "other"));
});
