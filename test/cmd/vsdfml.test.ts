import { chmodSync, mkdirSync, symlinkSync } from "node:fs";
import { join } from "@std/path";
import { expect, test } from "vitest";
import { DIST, OPSBOX, opsbox, run, underDeno } from "../support/program.ts";
import { savedForms } from "../support/saved_forms.ts";
import { tempFolder } from "../support/temp.ts";

const SHEET =
  "#!/usr/bin/env vsdfml\n# 0:phones - Numbers\n# D: hidden\nZÜRICH\n\n\n#\n\n  desk ... <u>4100</u>  # day\n";
const PAGE = "0:phones - Numbers\n\nZÜRICH\n\n  desk ... 4100  # day\n";
const convert = (input, format, env) =>
  opsbox(["vsdfml", "-", format], { input, env: { TERM: "xterm", ...env } }).stdout;

test("comments go, empty lines merge, and the rest stays as typed", () => {
  expect(opsbox(["vsdfml", "-"], { input: SHEET })).toEqual({ code: 0, stdout: PAGE, stderr: "" });
  const wide = `  +${"- ".repeat(100)}+\n`;
  expect(convert(wide, "MAN")).toBe(wide);
});

test.each([
  ["TTY", "\x1b[1mTOP\x1b[0m\n a \x1b[1mb\x1b[0m \x1b[4mc\x1b[0m \x1b[4md\x1b[0m \x1b[7me\x1b[0m\n"],
  ["TROFF", ".nf\n\\fBTOP\\fR\n a \\fBb\\fR \\fIc\\fR \\fId\\fR \\fBe\\fR\n.fi\n"],
  ["mediawiki", " '''TOP'''\n  a '''b''' ''c'' ''d'' '''e'''\n"],
  ["HTML", expect.stringContaining("<pre>\n<b>TOP</b>\n a <b>b</b> <i>c</i> <i>d</i> <b>e</b></pre>")],
])("%s sets the first column in bold, and each tag in its font", (format, expected) => {
  expect(convert("TOP\n a <b>b</b> <i>c</i> <u>d</u> <so>e</so>\n", format)).toEqual(expected);
});

test("a dumb terminal gets no fonts, and no terminal gets the sheet's own escape sequences", () => {
  expect(convert("TOP\n", "TTY", { TERM: "dumb" })).toBe("TOP\n");
  expect(convert(" \x1b[2J\n", "TTY")).toBe(" \\x1b[2J\n");
});

test.each([OPSBOX, join(DIST, "vsdfml.js"), join(DIST, "opsbox.js")])("a sheet shows itself through %s", (program) => {
  const folder = tempFolder({ "0+phones": SHEET });
  chmodSync(join(folder, "0+phones"), 0o755);
  mkdirSync(join(folder, "bin"));
  symlinkSync(program, join(folder, "bin", "vsdfml"));
  const env = { PATH: `${folder}/bin:${process.env.PATH}` };
  expect(run([join(folder, "0+phones")], { env })).toEqual({ code: 0, stdout: PAGE, stderr: "" });
});

test.each(Object.entries(savedForms(SHEET)))("a sheet saved as %s reads the same", (_, input) => {
  expect(convert(input, "MAN")).toBe(PAGE);
});

test("wrong usage and a missing file are named", () => {
  expect([["-h"], []].map((args) => opsbox(["vsdfml", ...args]).code)).toEqual([4, 4]);
  expect(opsbox(["vsdfml", "-", "PDF"])).toMatchObject({ code: 4, stderr: expect.stringContaining("not 'PDF'") });
  expect(opsbox(["vsdfml", "gone"])).toMatchObject({ code: 2, stderr: "vsdfml-ERROR: gone: no such file or folder\n" });
});

test("endless input is refused", () => {
  expect(opsbox(["vsdfml", "/dev/zero"])).toMatchObject({
    code: 2,
    stderr: expect.stringContaining("limit of 32 MiB"),
  });
});

test("the bundle runs under Deno", () => {
  expect(underDeno("vsdfml", ["-"], { input: SHEET }).stdout).toBe(PAGE);
});
