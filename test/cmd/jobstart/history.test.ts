import { appendFileSync, cpSync, readdirSync, readFileSync, statSync, unlinkSync, writeFileSync } from "node:fs";
import { join } from "@std/path";
import { expect, test } from "vitest";
import { loggedRun } from "../../support/jobs.ts";
import { HOLD, jobsHome } from "../../support/jobs_home.ts";
import { ROOT } from "../../support/program.ts";

const LOG = "var/log/jobstart.log";
const CACHE = "var/cache/jobstart/jobstart.cache";
const at = (time) => Date.parse(`2025-03-${time}Z`);
const withRuns = (runs, more) => jobsHome("A|B) true ;;", { files: { [LOG]: runs.map(loggedRun).join("") }, ...more });

const RUNS = [
  { job: "A", start: at("01T01:00"), milliseconds: 1000 },
  { job: "B", start: at("01T02:00"), milliseconds: 500, result: "failed", exitCode: 2 },
  { job: "A", start: at("01T03:00"), milliseconds: 3000 },
  { job: "A", start: at("02T01:00"), result: "disabled", exitCode: 98 },
  { job: "A", start: at("02T02:00"), result: "syntax", exitCode: 2 },
  { job: "B", start: at("02T03:00"), result: "running" },
];

test("runs, runs-days, stats and stats-days tell the same story", () => {
  const { jobstart } = withRuns(RUNS);
  const table = (name) => `\n${jobstart(name).stdout.replace(/ +\w{10}$/gm, "")}`;
  expect(table("runs")).toBe(`
START               JOBNAME ACTIVE DURATION     EXITCODE RESULT   SESSION
------------------- ------- ------ ------------ -------- -------- ----------
2025-03-01 01:00:00 A       True   00:00:01.000        0 ok
2025-03-01 02:00:00 B       True   00:00:00.500        2 failed
2025-03-01 03:00:00 A       True   00:00:03.000        0 ok
2025-03-02 01:00:00 A       False  -                  98 disabled
2025-03-02 02:00:00 A       True   -                   2 syntax
2025-03-02 03:00:00 B       True   -                   - died
(6)
`);
  expect(table("runs-days")).toBe(`
DATE       JOBNAME RUNS OK FAILED SKIPPED FIRST    LAST     DURATION
---------- ------- ---- -- ------ ------- -------- -------- ------------
2025-03-01 A          2  2      0       0 01:00:00 03:00:00 00:00:04.000
2025-03-01 B          1  0      1       0 02:00:00 02:00:00 00:00:00.500
2025-03-02 A          2  0      0       2 01:00:00 02:00:00 00:00:00.000
2025-03-02 B          1  0      1       0 03:00:00 03:00:00 00:00:00.000
(4)
`);
  expect(table("stats")).toBe(`
JOBNAME COUNT FAILURES MIN          MEAN         P95          MAX
------- ----- -------- ------------ ------------ ------------ ------------
A           2        0 00:00:01.000 00:00:02.000 00:00:03.000 00:00:03.000
B           2        2 00:00:00.500 00:00:00.500 00:00:00.500 00:00:00.500
(2)
`);
  expect(table("stats-days")).toBe(`
DATE       JOBNAME COUNT FAILURES MIN          MEAN         P95          MAX
---------- ------- ----- -------- ------------ ------------ ------------ ------------
2025-03-01 A           2        0 00:00:01.000 00:00:02.000 00:00:03.000 00:00:03.000
2025-03-01 B           1        1 00:00:00.500 00:00:00.500 00:00:00.500 00:00:00.500
2025-03-02 B           1        1 -            -            -            -
(3)
`);
});

test("the 95th percentile is the nearest rank", () => {
  const runs = Array.from({ length: 100 }, (_, n) => ({ job: "A", start: n, milliseconds: (n * 37 % 100 + 1) * 1000 }));
  expect(withRuns(runs).json("stats"))
    .toEqual([{ job: "A", count: 100, failures: 0, minimum: 1, mean: 50.5, p95: 95, maximum: 100 }]);
});

test("the statistics follow the logs across weeks, and count a run once however its records arrive", () => {
  const DAY = 86_400_000;
  const days = Array.from({ length: 30 }, (_, n) => ({ job: "A", start: (n - 9) * DAY, milliseconds: (n + 1) * 1000 }));
  const { json, path, log, write } = withRuns(days);
  const figures = () => json("stats").map(({ count, failures, mean, maximum }) => [count, failures, mean, maximum]);
  expect(figures()).toEqual([[30, 0, 15.5, 30]]);
  const [start, end] = loggedRun({ job: "A", start: 7 * DAY - 1, milliseconds: 62_000 }).split(/^/m);
  appendFileSync(path(LOG), start);
  expect(figures()).toEqual([[31, 1, 15.5, 30]]);
  appendFileSync(path(LOG), end);
  write({ "var/log/jobstart.20250101000000.log": log() });
  expect(figures()).toEqual([[31, 0, 17, 62]]);
  unlinkSync(path("var/log/jobstart.20250101000000.log"));
  write({ [LOG]: start + end });
  expect(figures()).toEqual([[1, 0, 62, 62]]);
});

test("a query is an egrep expression on the row, in any case", () => {
  const { json, jobstart } = withRuns(RUNS);
  expect(json("runs", " b .*(FAILED|died)").map(({ result }) => result)).toEqual(["failed", "died"]);
  expect(json("runs-days", "^2025-03-02", "a")).toMatchObject([{ date: "2025-03-02", job: "A", skipped: 2 }]);
  expect(json("stats-days", "nothing")).toEqual([]);
  expect(jobstart("stats", "(")).toMatchObject({ code: 1, stderr: expect.not.stringContaining("internal") });
});

test("a 60-hour run and one across a clock change keep their durations, and days are local", () => {
  const { jobstart, json } = withRuns([
    { job: "A", start: at("29T23:30"), milliseconds: 2 * 3_600_000 },
    { job: "B", start: at("28T12:00"), milliseconds: 60 * 3_600_000 },
  ], { env: { TZ: "Europe/Zurich" } });
  expect(jobstart("stats").stdout).toMatch(/\nA +1 +0( 02:00:00.000){4}\nB +1 +0( 60:00:00.000){4}\n/);
  expect(json("stats-days").map(({ date, job }) => `${date} ${job}`)).toEqual(["2025-03-28 B", "2025-03-30 A"]);
});

test.each(["Asia/Kathmandu", "America/St_Johns"])("the log and the listings agree on the time in %s", (TZ) => {
  const { jobstart, json } = jobsHome("A) true ;;", { env: { TZ } });
  jobstart("A");
  const [listed] = /\d{4}-\S+ \S+/.exec(jobstart("runs").stdout);
  const minutesApart = Math.abs(Date.parse(json("log")[0].time) - Date.parse(listed)) / 60_000;
  expect(minutesApart).toBeLessThan(10);
});

test("after log switches every query covers all logs, also for a job that ran through one", async () => {
  const { start, held, release, jobstart, results, path, log } = jobsHome(`A) echo a ;;\nB) ${HOLD}; echo b ;;`);
  expect(jobstart("logswitch")).toMatchObject({ code: 0, stderr: expect.stringContaining("no log yet") });
  const { finished } = start("A", "B");
  await held();
  expect(results()).toEqual(["A ok", "B running"]);
  jobstart("logswitch");
  jobstart("logswitch");
  release();
  await finished;
  expect(readdirSync(path("var/log")).sort().join(" ")).toMatch(/^(jobstart\.\d{14}\.log ){2}jobstart\.log$/);
  expect(log()).not.toContain("A| a");
  expect(results()).toEqual(["A ok", "B ok"]);
  unlinkSync(path(CACHE));
  expect(results()).toEqual(["A ok", "B ok"]);
  expect(jobstart("log").stdout).toMatch(/A\| a\n.*B\| b\n/s);
});

test("log shows the lines from begin to the end of end", () => {
  const days = ["01 23:59:59", "02 00:00:00", "02 12:30:59", "02 23:59:59", "03 00:00:00"];
  const lines = days.map((day, n) => `2025-03-${day} [s] jobstart-OUT: A| ${n}\n`);
  const { json, jobstart } = jobsHome("", {
    files: { "var/log/jobstart.20250302010000.log": lines.slice(0, 2).join(""), [LOG]: lines.slice(2).join("") },
  });
  const shown = (...range) => json("log", ...range).map(({ text }) => text.at(-1)).join("");
  expect(jobstart("log").stdout).toBe(lines.join(""));
  expect(shown("2025-03-02")).toBe("1234");
  expect(shown("2025-03-02", "2025-03-02")).toBe("123");
  expect(shown("2025-03-02 00:00:01", "2025-03-02", "12:30")).toBe("2");
  for (const wrong of [["2025-02-30"], ["yesterday"], ["2025-03-02", "2025-03-01"]]) {
    expect(jobstart("log", ...wrong).code).toBe(4);
  }
});

test("the index takes in only what is new, and is not written when nothing is", () => {
  const { results, path, log } = withRuns([...RUNS.slice(0, 3), RUNS[0], RUNS[0]]);
  results();
  const { ino } = statSync(path(CACHE));
  results();
  expect(statSync(path(CACHE)).ino).toBe(ino);
  // A change in the middle shows whether the old part is read again.
  writeFileSync(path(LOG), log().replaceAll(" B v=1", " X v=1") + loggedRun({ ...RUNS[0], start: at("09T00:00") }));
  expect(results()).toEqual(["A ok", "A ok", "A ok", "B failed", "A ok", "A ok"]);
});

test.each([
  ["emptied", () => ""],
  ["garbage", () => "not a database"],
  ["cut short", (bytes) => bytes.subarray(0, 8192)],
  ["overwritten inside", (bytes) => bytes.fill(0xff, 4096, 9000)],
  ["changed in one value", (bytes) => bytes.fill("X", bytes.indexOf("failed"), bytes.indexOf("failed") + 1)],
])("an index that is %s is rebuilt", (_, damage) => {
  const { jobstart, path } = withRuns(RUNS);
  const before = jobstart("runs");
  const damaged = damage(readFileSync(path(CACHE)));
  writeFileSync(path(CACHE), damaged);
  expect(jobstart("runs")).toEqual(before);
  expect(readFileSync(path(CACHE), "latin1")).not.toBe(damaged.toString("latin1"));
});

test("the index forgets a log that was removed, or emptied and written again", () => {
  const { results, write, path } = withRuns(RUNS.slice(0, 1));
  write({ "var/log/jobstart.20250101000000.log": loggedRun(RUNS[1]) });
  expect(results()).toEqual(["A ok", "B failed"]);
  unlinkSync(path("var/log/jobstart.20250101000000.log"));
  expect(results()).toEqual(["A ok"]);
  write({ [LOG]: RUNS.slice(3).map(loggedRun).join("") });
  expect(results()).toEqual(["A disabled", "A syntax", "B died"]);
});

test("half a record and the zeros of a crash spoil nothing that follows", () => {
  const { results, jobstart, path } = withRuns(RUNS.slice(0, 1));
  appendFileSync(path(LOG), loggedRun(RUNS[1]).slice(0, -6));
  expect(results()).toEqual(["A ok", "B died"]);
  appendFileSync(path(LOG), new Uint8Array(3 << 20));
  jobstart("B");
  expect(results()).toEqual(["A ok", "B died", "B ok"]);
});

test("a log, an index and a switch file of a newer format are refused untouched", () => {
  const { jobstart, path, write, read } = withRuns(RUNS);
  const refusal = { code: 1, stderr: expect.stringMatching(/has format version 9, .* upgrade opsbox/) };
  jobstart("runs");
  const newer = readFileSync(path(CACHE)).fill(9, 63, 64);
  write({ [CACHE]: newer, "var/jobstart.locked": "# format 9\n" });
  expect(jobstart("runs")).toMatchObject(refusal);
  expect(readFileSync(path(CACHE))).toEqual(newer);
  expect(jobstart("lock", "A")).toMatchObject(refusal);
  expect(read("var/jobstart.locked")).toBe("# format 9\n");
  unlinkSync(path(CACHE));
  write({ [LOG]: loggedRun(RUNS[0]).replaceAll("v=1", "v=9") });
  expect(jobstart("runs")).toMatchObject(refusal);
});

test("the files of format 1 open", () => {
  const { home, results, json } = jobsHome();
  cpSync(join(ROOT, "test/fixtures/jobs/format-1"), home, { recursive: true });
  expect(results()).toEqual([
    "GOOD ok",
    "BAD failed",
    "SLOW timeout",
    "SLOW interrupted",
    "SLOW died",
    "SLOW overlap",
    "GOOD syntax",
    "GOOD disabled",
    "BAD locked",
  ]);
  expect(json("runs", "timeout")).toMatchObject([{ exitCode: 124, seconds: expect.closeTo(1, 0) }]);
  expect(json("stats").map(({ job, count, failures }) => [job, count, failures]))
    .toEqual([["BAD", 1, 1], ["GOOD", 1, 0], ["SLOW", 3, 3]]);
  expect(json("list").map(({ job, disabled, locked }) => [job, disabled, locked]))
    .toEqual([["BAD", true, true], ["GOOD", true, false], ["SLOW", false, false]]);
});
