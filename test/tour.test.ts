// The one test file that runs on Linux, macOS and Windows alike. OPSBOX_EXECUTABLE names a release's file to try.
import { resolve } from "@std/path";
import { expect, test } from "vitest";
import { LOADERS } from "../cmd/commands.ts";
import { documentedRuns } from "./support/platforms/table.ts";
import { toolsFor, TOUR } from "./support/platforms/tour.ts";
import { OPSBOX, run } from "./support/program.ts";
import { tempFolder } from "./support/temp.ts";

const NAMES = ["opsbox", ...Object.keys(LOADERS)];
const program = resolve(process.env.OPSBOX_EXECUTABLE ?? OPSBOX);
const thisMachine = { pathOf: (path) => path, run: (args, options) => run([program, ...args], options) };

test.each(NAMES)("%s does its work on this machine", (name) => TOUR[name](toolsFor(thisMachine, tempFolder())));

test("the table of platforms has every command", () => {
  expect(documentedRuns().map(({ command }) => command).sort()).toEqual([...NAMES].sort());
});
