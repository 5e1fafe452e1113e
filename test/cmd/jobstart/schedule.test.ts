import { expect, test } from "vitest";
import { userName } from "../../../core/platform/user.ts";
import { loggedRun } from "../../support/jobs.ts";
import { HOLD, jobsHome } from "../../support/jobs_home.ts";

const LOG = "var/log/jobstart.log";
const HOUR = 3_600_000;
const logOf = (runs) => ({ [LOG]: runs.map(loggedRun).join("") });

test("list has the manual's columns, with the schedule of both crontabs", () => {
  const { jobstart } = jobsHome("SYNC) # mirror the site / [W-2]\n;;\nDUMP) # dump a/b\n;;\nIDLE) ;;", {
    crontab: "MAILTO=ops\n# 0 0 * * * jobrun IDLE\n5 4 * * * true\n30 1-5/2 * * mon-fri jobrun -q DUMP SYNC 2>&1\n",
    files: { [`var/spool/cron/${userName()}`]: "@daily nice /opt/edrc/bin/jobstart SYNC\r\n" },
  });
  jobstart("disable", "IDLE");
  expect(`\n${jobstart("-l").stdout}`).toBe(`
ACTIVE JOBNAME CRON HOUR  MINUTE DAY MONTH WEEKDAY QUEUE   DESCRIPTION     DOCREF
------ ------- ---- ----- ------ --- ----- ------- ------- --------------- ------
True   DUMP    YES  1-5/2     30 *   *     mon-fri Q01-J01 dump a/b
False  IDLE
True   SYNC    YES  1-5/2     30 *   *     mon-fri Q01-J02 mirror the site [W-2]
True   SYNC    YES  0          0 *   *     *       Q02-J01 mirror the site [W-2]
(4)
`);
  expect(jobstart("list", "false").stdout).toMatch(/IDLE\n\(1\)\n$/);
});

test("time lists the next starts, soonest first, and warns of times that cron would refuse", () => {
  const { jobstart } = jobsHome("A|B|C|D) ;;", {
    crontab: "0 0 29 2 * jobrun A\n* * * * * jobrun B\n@reboot jobrun C\n61 * * * * jobrun D\n",
  });
  const { stdout, stderr } = jobstart("time", "--json");
  expect(JSON.parse(stdout)).toMatchObject([{ job: "B" }, { job: "A", next: expect.stringMatching(/-02-29T00:00/) }]);
  expect(stderr).toMatch(/^jobstart-WARNING: crontab:4: its times cannot be read: .*\n$/);
});

test("timeline charts a day's runs and scheduled starts", () => {
  const at = (time) => Date.parse(`2025-03-${time}Z`);
  const { call, json } = jobsHome("LONG|SHORT) ;;", {
    crontab: "0 */6 * * * jobrun SHORT\n",
    files: logOf([
      { job: "LONG", start: at("01T22:00"), milliseconds: 5.5 * HOUR },
      { job: "SHORT", start: at("02T06:00"), milliseconds: 10 },
      { job: "SHORT", start: at("02T12:00"), milliseconds: 10, result: "failed", exitCode: 1 },
      { job: "SHORT", start: at("02T18:00"), result: "disabled", exitCode: 98 },
    ]),
  });
  expect(`\n${call(["timeline", "--day", "2025-03-02"], { env: { COLUMNS: "60" } }).stdout}`).toBe(`
2025-03-02 00  02  04  06  08  10  12  14  16  18  20  22
---------- ------------------------------------------------
LONG       ########.   .   .   .   .   .   .   .   .   .
SHORT      o   .   .   #   .   .   X   .   .   -   .   .
(2)  o scheduled  - skipped  # ok  > running  X failed
`);
  const lanes = json("timeline", "--day", "2025-03-02", "short");
  expect(lanes.map(({ job, runs, scheduled }) => [job, runs.length, scheduled.length])).toEqual([["SHORT", 3, 4]]);
});

function troubledHome() {
  const hourly = (job, durations) =>
    durations.map((milliseconds, n) => ({ job, milliseconds, start: Date.now() - (durations.length - n) * HOUR }));
  const usual = Array(8).fill(60_000);
  return jobsHome("FINE|FAILS|DIES|LATE|NEVER|HASTY|SLOW) # <b>bold</b> & more\n;;", {
    crontab: "* * * * * jobrun LATE\n@daily jobrun NEVER\n@daily jobrun TYPO\n",
    files: logOf([
      ...hourly("FINE", usual),
      ...hourly("HASTY", [...usual, 100]),
      ...hourly("SLOW", [...usual, 900_000]),
      ...hourly("LATE", [5]),
      { job: "FAILS", start: Date.now() - HOUR, milliseconds: 1500, result: "failed", exitCode: 12 },
      { job: "DIES", start: Date.now() - HOUR, result: "running" },
    ]),
  });
}

test("check names each job that needs attention, and exits 1", () => {
  const { jobstart, json } = troubledHome();
  expect(json("check").map(({ job, problem }) => `${job} ${problem}`)).toEqual([
    "DIES died",
    "FAILS failed",
    "HASTY unusual",
    "LATE missed",
    "NEVER missed",
    "SLOW unusual",
    "TYPO undefined",
  ]);
  expect(jobstart("check", "hasty")).toMatchObject({
    code: 1,
    stdout: expect.stringContaining("it took 00:00:00.100; usual is 00:01:00.000"),
  });
});

test("check is silent once a good run has cleared a problem, or the job is switched off", () => {
  const { jobstart } = troubledHome();
  jobstart("FAILS", "DIES", "LATE");
  jobstart("disable", "NEVER");
  expect(jobstart("check", "^(FINE|FAILS|DIES|LATE|NEVER)")).toEqual({ code: 0, stdout: "", stderr: "" });
});

test("check exits 2 when a syntax error would keep every job from starting", () => {
  expect(jobsHome("A) fi ;;").jobstart("check")).toMatchObject({ code: 2, stderr: expect.stringContaining("cfg:3:") });
});

test("check names a job whose starts keep being skipped because it hangs", async () => {
  const { start, held, jobstart, json } = jobsHome(`A) ${HOLD} ;;`);
  const { child, finished } = start("A");
  await held();
  jobstart("A");
  expect(json("check")).toEqual([]);
  jobstart("A");
  jobstart("A");
  expect(json("check")).toMatchObject([{ problem: "missed", detail: expect.stringContaining("still goes on") }]);
  child.kill();
  await finished;
});

test("metrics has the counts, the last run and the problems of each job", () => {
  const { jobstart, read } = troubledHome();
  expect(jobstart("metrics", "-o", "jobs.prom", "^(fails|fine)$")).toEqual({ code: 0, stdout: "", stderr: "" });
  const lines = read("jobs.prom").replaceAll('command="jobstart",', "").split("\n");
  expect(lines).toEqual(expect.arrayContaining([
    "# TYPE jobstart_runs_total counter",
    'jobstart_runs_total{jobname="FINE"} 8',
    'jobstart_failures_total{jobname="FAILS"} 1',
    'jobstart_last_exit_code{jobname="FAILS"} 12',
    'jobstart_last_duration_seconds{jobname="FAILS"} 1.5',
    'jobstart_problem{jobname="FAILS",problem="failed"} 1',
    'jobstart_problem{jobname="FINE",problem="failed"} 0',
  ]));
  expect(lines.join()).not.toContain("SLOW");
});

test("the report is one page with the problems and charts, in which descriptions stay text", () => {
  const page = troubledHome().jobstart("report").stdout;
  expect(page).toContain("7 problems");
  expect(page).toContain('aria-label="Runs of FAILS"');
  expect(page).toContain('aria-label="Durations of SLOW"');
  expect(page).toContain("&lt;b&gt;bold&lt;/b&gt; &amp; more");
  expect(page).not.toMatch(/<script|<link|src=|url\(/);
});
