import { Buffer } from "node:buffer";
import { readdirSync, readFileSync, statSync } from "node:fs";
import { gunzipSync, gzipSync } from "node:zlib";
import { join } from "@std/path";
import { expect, test } from "vitest";
import { DENO, opsbox, ROOT, run, underDeno, underNode } from "../support/program.ts";
import { tempFolder } from "../support/temp.ts";

const LOG = "Mar  9 10:15:01 web1 shop[3]: FATAL disk 1 gone\nMar  9 10:15:02 web1 shop[3]: order paid\nWARN slow\n";

function workspace(files = { "shop.log": LOG }) {
  const cwd = tempFolder(files);
  const lgcheck = (args, input) => opsbox(["lgcheck", ...args], { cwd, input, env: { OPSBOX_HOME: cwd } });
  return { cwd, lgcheck, read: (name) => readFileSync(join(cwd, name)) };
}

test("with no set-up it prints a summary and leaves only a private report", () => {
  const { cwd, lgcheck, read } = workspace();
  const { code, stdout } = lgcheck(["shop.log"]);
  expect(code).toBe(0);
  expect(stdout).toMatch(/^shop\.log +1 +0 +1 +0 +1$/m);
  expect(stdout).toMatch(/^HIGH 1x shop\[3\]: FATAL disk 1 gone\nLOW {2}1x WARN slow$/m);
  expect(readdirSync(cwd).sort()).toEqual(["lgcheck-report.html", "shop.log"]);
  expect(read("lgcheck-report.html").toString()).toContain("FATAL disk 1 gone");
  if (process.platform !== "win32") expect(statSync(join(cwd, "lgcheck-report.html")).mode & 0o777).toBe(0o600);
});

test("it reads files, folders, gzip and stdin, and passes over binary files in a folder", () => {
  const binary = Buffer.from(Array.from({ length: 500 }, (_, at) => at % 7));
  const { lgcheck } = workspace({ "a.log": LOG, "logs/old/b.gz": gzipSync(LOG + LOG), "logs/core": binary });
  const result = JSON.parse(lgcheck(["--json", "a.log", "logs", "-"], LOG).stdout);
  expect(result).toMatchObject({ lines: 12, levels: { HIGH: 4, MEDIUM: 0, LOW: 4, IGNORED: 4 } });
  expect(result.files.map(({ file, lines, skipped }) => [file, skipped ?? lines]))
    .toEqual([["a.log", 3], [join("logs", "core"), "not text"], [join("logs", "old", "b.gz"), 6], ["-", 3]]);
});

test("--fail-on exits 1 only when a level that it names has a match", () => {
  const { lgcheck } = workspace();
  const codes = ["high", "MEDIUM", "MEDIUM,LOW", "HIHG"].map((level) => lgcheck(["--fail-on", level, "shop.log"]).code);
  expect(codes).toEqual([1, 0, 1, 4]);
});

test("a file that cannot be read is named, and the others are still checked", () => {
  const files = {
    "shop.log": LOG,
    "torn.gz": gzipSync(LOG.repeat(100)).subarray(0, -10),
    "old.xz": Buffer.from("\xfd7zXZ\0", "latin1"),
  };
  const { code, stdout, stderr } = workspace(files).lgcheck(["gone.log", "torn.gz", "old.xz", "shop.log"]);
  expect([code, stdout]).toEqual([2, expect.stringMatching(/^shop\.log +1 /m)]);
  expect(stderr).toMatch(/gone\.log: no such file.*\n.*torn\.gz: damaged gzip.*\n.*old\.xz: compressed with xz/);
});

test("it never writes over a log, nor reads its own report", () => {
  const { lgcheck, read } = workspace();
  expect(lgcheck(["-o", "shop.log", "shop.log"]).code).toBe(4);
  expect(read("shop.log").toString()).toBe(LOG);
  expect(lgcheck(["."]).stdout).toBe(lgcheck(["."]).stdout);
});

test("a report that cannot be written is an error that names it", () => {
  expect(workspace().lgcheck(["-o", "nowhere/r.html", "shop.log"]))
    .toEqual({ code: 2, stdout: "", stderr: "lgcheck-ERROR: nowhere/r.html: no such file or folder\n" });
});

test("with a million matches of many kinds the page stays under 10 MB, and the archive has them all", () => {
  const word = (number) => number.toString(26).replace(/\d/g, (digit) => "qrstuvwxyz"[digit]);
  const lineAt = (at) => `${word(at % 30_000)} ERROR ${at}${at < 60_000 ? ` ${"<&>".repeat(100)}` : ""}`;
  const { lgcheck, read } = workspace({ "big.log": Array.from({ length: 1e6 }, (_, at) => lineAt(at)).join("\n") });
  expect(lgcheck(["-o", "r.html", "big.log"]).code).toBe(0);
  expect(read("r.html").length).toBeLessThan(10e6);
  expect(read("r.html").toString()).toMatch(/Left out of this page: 9\d\d,\d{3} matching lines.*r\.jsonl\.gz/);
  const records = gunzipSync(read("r.jsonl.gz")).toString().trimEnd().split("\n");
  expect(records.length).toBe(1e6);
  expect(records.findIndex((record, at) => JSON.parse(record).text !== lineAt(at))).toBe(-1);
});

test("the archive holds any text, with its place and time, and goes when a later report needs none", () => {
  const texts = ['"quoted" \\ \t\x01', "größe 漢😀", "caf\u00e9"];
  const head = "2026-03-09 10:15:01 ERROR ";
  const log = Buffer.concat([
    Buffer.from(`${"ERROR\n".repeat(11)}${head}${texts[0]}\n${head}${texts[1]}\n`),
    Buffer.from(head + texts[2], "latin1"),
  ]);
  const { cwd, lgcheck, read } = workspace({ "a.log": log, "b.log": LOG });
  lgcheck(["-o", "r.html", "a.log"]);
  expect(gunzipSync(read("r.jsonl.gz")).toString().trimEnd().split("\n").slice(10).map((line) => JSON.parse(line)))
    .toEqual([
      { file: "a.log", level: "MEDIUM", line: 11, text: "ERROR" },
      ...texts.map((text, at) => ({
        file: "a.log",
        level: "MEDIUM",
        line: 12 + at,
        time: "2026-03-09 10:15:01",
        text: head + text,
      })),
    ]);
  lgcheck(["-o", "r.html", "b.log"]);
  expect(readdirSync(cwd).sort()).toEqual(["a.log", "b.log", "r.html"]);
});

test.each([["Deno", underDeno], ["Node", underNode]])("the bundle writes a report under %s", (_, under) => {
  const { cwd, read } = workspace({ "shop.log.gz": gzipSync(LOG.repeat(20)) });
  const { code, stdout } = under("lgcheck", ["--json", "-o", "r.html", "shop.log.gz"], { cwd });
  expect([code, JSON.parse(stdout).levels.HIGH]).toEqual([0, 20]);
  expect(gunzipSync(read("r.jsonl.gz")).toString()).toContain("disk 1 gone");
});

test("deno task runs it from source", () => {
  const { code, stdout } = run([...DENO, "task", "--quiet", "lgcheck", "--json", "-"], { cwd: ROOT, input: LOG });
  expect([code, JSON.parse(stdout).lines]).toEqual([0, 3]);
});
