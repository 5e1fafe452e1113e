import { expect, test } from "vitest";
import { DEFAULT_SETTINGS } from "../../../core/jobs/config/settings.ts";
import { examineJob } from "../../../core/jobs/health/findings.ts";
import { usualDurationIfOdd } from "../../../core/jobs/health/unusual.ts";
import { slotsOf } from "../../../core/jobs/schedule/schedule.ts";

const MINUTE = 60_000;
const usual = (count, minutes = 10) => Array(count).fill(minutes * MINUTE);

test.each([
  ["far sooner", 1000, usual(5), true],
  ["far longer", 40 * MINUTE, usual(5), true],
  ["somewhat longer", 25 * MINUTE, usual(5), false],
  ["far sooner, with too few runs to tell", 1000, usual(4), false],
  ["a second longer than a very short job", 1050, Array(9).fill(50), false],
  ["as long as the weekly long run", 60 * MINUTE, [1, 2].flatMap(() => [...usual(1, 60), ...usual(6)]), false],
  ["far sooner for the fourth time in a row", 1000, [...usual(9), 1000, 1000, 1000], true],
])("a run that takes %s", (_, duration, earlier, isOdd) => {
  expect(usualDurationIfOdd(duration, earlier)).toBe(isOdd ? 10 * MINUTE : undefined);
});

/** The problems of B, which cron starts after A at 02:00. Times are minutes after that. */
function problemsAt(now, runs) {
  const time = (minutes) => Date.UTC(2025, 0, 2, 2) + minutes * MINUTE;
  const all = runs.map(([job, start, result, minutes], session) => (
    { job, session, start: time(start), result, exitCode: 0, milliseconds: minutes ? minutes * MINUTE : null }
  ));
  const latest = (job, results, count = 1) =>
    all.filter((run) => run.job === job && results.includes(run.result)).slice(-count);
  const [, slot] = slotsOf([{ fields: ["0", "2", "*", "*", "*"], zone: "UTC", sequences: [["A", "B"]] }]);
  const job = { name: "B", heldBy: [], slots: [slot], settings: DEFAULT_SETTINGS };
  return examineJob(job, { latest }, time(now)).map(({ problem }) => problem);
}

const YESTERDAY = ["B", -1430, "ok", 1];
const WEEK = [7, 6, 5, 4, 3, 2, 1].map((days) => ["B", -1440 * days, "ok", 1]);

test.each([
  ["within the grace", 4, [YESTERDAY], []],
  ["after the grace", 6, [YESTERDAY], ["missed"]],
  ["while the job before it runs", 90, [YESTERDAY, ["A", 0, "running"]], []],
  ["just after the job before it ended", 92, [YESTERDAY, ["A", 0, "ok", 90]], []],
  ["long after the job before it ended", 99, [YESTERDAY, ["A", 0, "ok", 90]], ["missed"]],
  ["after the job before it failed", 9, [YESTERDAY, ["A", 0, "failed", 1]], ["missed"]],
  ["after a start that was skipped", 9, [YESTERDAY, ["B", 0, "disabled"]], []],
  ["after a start that a syntax error prevented", 9, [YESTERDAY, ["B", 0, "syntax"]], ["failed"]],
  ["early in a run", 0.1, [...WEEK, ["B", 0, "running"]], []],
  ["in a run that outlasts all before", 30, [...WEEK, ["B", 0, "running"]], ["unusual"]],
])("a scheduled job %s", (_, now, runs, problems) => {
  expect(problemsAt(now, runs)).toEqual(problems);
});
