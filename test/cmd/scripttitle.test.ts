import { join } from "@std/path";
import { expect, test } from "vitest";
import { OPSBOX, opsbox, run, underDeno } from "../support/program.ts";
import { EXAMPLES, script } from "../support/runbooks.ts";
import { tempFolder } from "../support/temp.ts";

const TITLE = "1:drain - Take a server out of the balancer (expected duration: under a minute)\n";

test("a menu point is named by path or key", () => {
  expect(opsbox(["scripttitle", join(EXAMPLES, "1+web", "1+drain")]).stdout).toBe(TITLE);
  expect(opsbox(["scripttitle", "1"], { env: { EDRC_ENTRY_DIR: join(EXAMPLES, "1+web") } }).stdout).toBe(TITLE);
});

test("without an argument it describes the script that calls it", () => {
  const folder = tempFolder({ "my menu/3:fence": `${script("3:fence - Fence it", "T: 1 min")}"$1" scripttitle\nexit` });
  expect(run(["sh", "my menu/3:fence", OPSBOX], { cwd: folder }).stdout)
    .toBe("3:fence - Fence it (expected duration: 1 min)\n");
});

test("a caller that is no menu point is told what to write", () => {
  expect(run(["sh", "-c", '"$0" scripttitle; exit $?', OPSBOX]))
    .toMatchObject({ code: 4, stderr: expect.stringContaining('scripttitle "$0"') });
});

test("the bundle runs under Deno", () => {
  expect(underDeno("scripttitle", [join(EXAMPLES, "1+web", "1+drain")]).stdout).toBe(TITLE);
});
