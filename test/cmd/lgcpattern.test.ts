import { expect, test } from "vitest";
import { OPSBOX, opsbox, run, start, underDeno, underNode } from "../support/program.ts";
import { tempFolder } from "../support/temp.ts";
import { waitFor } from "../support/wait.ts";

const PATTERNS = "[HIGH]\nfire\n[LOW]\nsmoke\nhaze\n";
const LOG = "fire in rack 1\nall calm\nsmoke in rack 2\nsmoke in rack 31\n";

function lgcpattern(args, input = LOG, files = { p: PATTERNS }) {
  const cwd = tempFolder(files);
  return opsbox(["lgcpattern", ...args], { cwd, input, env: { OPSBOX_HOME: cwd } });
}

test.each([
  [["p"], "[HIGH] fire in rack 1\n[IGNORED] all calm\n[LOW] smoke in rack 2\n[LOW] smoke in rack 31\n"],
  [["-i", "p"], "[IGNORED] all calm\n"],
  [["-i", "--json", "p"], '{"level":"IGNORED","text":"all calm"}\n'],
  [["-c", "p"], "HIGH 1\nLOW 2\nIGNORED 1\n"],
  [["-p"], "^fire in rack [0-9]+$\n^all calm$\n^smoke in rack [0-9]+$\n"],
  [["--show", "p"], PATTERNS],
  [["--lint", "p"], ""],
])("%j prints its result", (args, stdout) => {
  expect(lgcpattern(args)).toEqual({ code: 0, stdout, stderr: "" });
});

test("-s counts the lines of each pattern", () => {
  const rows = lgcpattern(["-s", "p"]).stdout.split("\n").slice(2, -2).map((row) => row.trim().split(/ +/).join(" "));
  expect(rows).toEqual(["1 HIGH 2 fire", "2 LOW 4 smoke", "0 LOW 5 haze", "1 IGNORED"]);
});

test("what -P prints is a pattern file for the same lines", () => {
  const { stdout } = lgcpattern(["-P"]);
  expect(stdout).toContain("# all calm\n^all calm$\n");
  expect(lgcpattern(["-c", "p"], LOG, { p: stdout }).stdout).toBe("EXCLUDE 4\nIGNORED 0\n");
});

test("a bare name is found in the home before the executable", () => {
  const files = { "var/logcheckd/pattern/generic": "[VERIFY]\nERROR\n" };
  expect(lgcpattern(["generic"], "ERROR\n", files).stdout).toBe("[VERIFY] ERROR\n");
  expect(lgcpattern(["generic"], "ERROR\n").stdout).toBe("[MEDIUM] ERROR\n");
});

test("a bad pattern is shown with its file, line and a caret", () => {
  const files = { p: "[HIGH]\n\nrack (1|2\n" };
  const stderr = "lgcpattern-ERROR: p:3: this ( is never closed\n    rack (1|2\n         ^\n";
  expect(lgcpattern(["p"], LOG, files)).toEqual({ code: 2, stdout: "", stderr });
  expect(lgcpattern(["--lint", "p"], "", files)).toMatchObject({
    code: 1,
    stdout: expect.stringContaining("p:3: error"),
  });
});

test("mistakes on the command line are named", () => {
  expect(lgcpattern(["-c", "-s", "p"])).toMatchObject({
    code: 4,
    stderr: expect.stringContaining("-c and -s exclude"),
  });
  expect(lgcpattern(["kernal"])).toMatchObject({ code: 2, stderr: expect.stringContaining("did you mean 'kernel'") });
  expect(["-h", "-V", "--help", "--version"].map((flag) => lgcpattern([flag]).code)).toEqual([4, 5, 0, 0]);
});

test("escape sequences in a log do not reach the terminal", () => {
  expect(lgcpattern(["p"], "fire\x1b[2J\n").stdout).toBe("[HIGH] fire\\x1b[2J\n");
});

test("a live stream is answered line by line", async () => {
  const { child, output, finished } = start([OPSBOX, "lgcpattern", "p"], { cwd: tempFolder({ p: PATTERNS }) });
  for (const line of ["fire", "haze"]) {
    child.stdin.write(`${line}\n`);
    await waitFor(() => output.stdout.includes(line));
  }
  child.stdin.end();
  expect(await finished).toMatchObject({ code: 0, stdout: "[HIGH] fire\n[LOW] haze\n" });
});

test("a closed pipe ends it quietly", () => {
  const cwd = tempFolder({ p: PATTERNS, log: LOG.repeat(50_000) });
  expect(run(["sh", "-c", '"$0" lgcpattern p log | head -n 1', OPSBOX], { cwd }))
    .toEqual({ code: 0, stdout: "[HIGH] fire in rack 1\n", stderr: "" });
});

test.each([["Deno", underDeno], ["Node", underNode]])("the bundle runs under %s", (_, under) => {
  expect(under("lgcpattern", ["-c", "p"], { cwd: tempFolder({ p: PATTERNS }), input: LOG }))
    .toEqual({ code: 0, stdout: "HIGH 1\nLOW 2\nIGNORED 1\n", stderr: "" });
});
