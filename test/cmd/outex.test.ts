import { utimesSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { join } from "@std/path";
import { expect, test } from "vitest";
import { opsbox, underDeno } from "../support/program.ts";
import { savedForms } from "../support/saved_forms.ts";
import { tempFolder } from "../support/temp.ts";

const LOG = "Zürich   up\n\n  <b>done</b>\n";
const EXAMPLE = "# O: Zürich   up\n# O: \n# O:   <b>done</b>\n";

function homeWith(logs) {
  const home = tempFolder(Object.fromEntries(Object.entries(logs).map(([name, text]) => [`var/log/${name}`, text])));
  return { home, options: { cwd: home, env: { OPSBOX_HOME: home } } };
}

test("a log is found by name or path, gzipped or not", () => {
  const { options } = homeWith({ "a.log": LOG, "b.log.gz": gzipSync(LOG) });
  for (const name of ["a.log", "var/log/a.log", "b.log.gz", "b.log"]) {
    expect(opsbox(["outex", name], options)).toEqual({ code: 0, stdout: EXAMPLE, stderr: "" });
  }
});

test("'last' is the log that changed last", () => {
  const { home, options } = homeWith({ "a.log": LOG, "z.log": "older\n", "folder/x": "" });
  utimesSync(join(home, "var/log/z.log"), 1000, 1000);
  expect(opsbox(["outex", "last"], options).stdout).toBe(EXAMPLE);
});

test("doc shows the excerpt as the log was", () => {
  const home = tempFolder({ "1+step": EXAMPLE });
  expect(opsbox(["doc", join(home, "1+step")]).stdout).toContain("    Zürich   up\n\n      <b>done</b>\n");
});

test.each(Object.entries(savedForms(LOG)))("a log saved as %s reads the same", (_, bytes) => {
  expect(opsbox(["outex", "last"], homeWith({ "a.log": bytes }).options).stdout).toBe(EXAMPLE);
});

test.each([
  ["backup.lgo", "did you mean 'backup.log'?"],
  ["cut.gz", "cut.gz: damaged gzip file"],
  ["huge.gz", "huge.gz: larger than the limit"],
])("%s is refused with its cause", (name, cause) => {
  const huge = gzipSync(new Uint8Array(33 << 20), { level: 1 });
  const { options } = homeWith({ "backup.log": LOG, "cut.gz": gzipSync(LOG).subarray(0, 20), "huge.gz": huge });
  expect(opsbox(["outex", name], options)).toEqual({ code: 2, stdout: "", stderr: expect.stringContaining(cause) });
});

test("the bundle runs under Deno", () => {
  expect(underDeno("outex", ["last"], homeWith({ "a.gz": gzipSync(LOG) }).options).stdout).toBe(EXAMPLE);
});
