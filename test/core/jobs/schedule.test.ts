import fc from "fast-check";
import { expect, test } from "vitest";
import { command } from "../../../cmd/jobstart.ts";
import { cronTimes, timesDuring } from "../../../core/jobs/schedule/cron_times.ts";
import { parseCrontab } from "../../../core/jobs/schedule/crontab.ts";
import { jobsStartedBy, slotsOf } from "../../../core/jobs/schedule/schedule.ts";

const entriesOf = (text) => parseCrontab("tab", text, (words) => jobsStartedBy(words, "jobstart", command));
const timesOf = (when, zone = "UTC") => cronTimes(entriesOf(`CRON_TZ=${zone}\n${when} jobrun A`)[0]);

test.each([
  ["jobrun A B", "A B"],
  ["/opt/bin/opsbox jobstart --timeout 5m -q A >/dev/null 2>&1", "A"],
  ["cd /srv && TZ=UTC nice -n 5 jobrun A; jobrun B || echo C", "A B"],
  ["flock /run/jobrun jobrun A", "A"],
  ["sh -c 'jobrun A' # jobrun B", "A"],
  ["jobrun A >>/log/$(date +\\%F).log%jobrun B", "A"],
  ["jobstart logswitch; jobstart check A; jobstart -l A", ""],
  ["jobctl A; myjobrun B", ""],
])("the cron command %s starts '%s'", (line, jobs) => {
  expect(entriesOf(`\t0  0 * * *\t${line} `).flatMap(({ sequences }) => sequences.flat()).join(" ")).toBe(jobs);
});

test.each([
  ["@hourly", "01-01T01:00", "01-01T02:00"],
  ["@WEEKLY", "01-05T00:00", "01-12T00:00"],
  ["@monthly", "02-01T00:00", "03-01T00:00"],
  ["00 08 * * 7", "01-05T08:00", "01-12T08:00"],
  ["0 0 * * 6-7", "01-04T00:00", "01-05T00:00"],
  ["0 0 * * fri-sun", "01-03T00:00", "01-04T00:00"],
  ["0 0 1 Mar,sep *", "03-01T00:00", "09-01T00:00"],
  ["10-50/25 3 * * *", "01-01T03:10", "01-01T03:35"],
  ["*/90 * * * *", "01-01T01:00", "01-01T02:00"],
  ["0 0 31 * *", "01-31T00:00", "03-31T00:00"],
  ["0 0 4 * mon", "01-04T00:00", "01-06T00:00"],
  ["0 0 */2 * mon", "01-13T00:00", "01-27T00:00"],
])("%s starts at %s and %s", (when, ...expected) => {
  const times = timesOf(when);
  const first = times.next(Date.UTC(2025, 0, 1));
  expect([first, times.next(first)].map((time) => new Date(time).toISOString().slice(5, 16))).toEqual(expected);
});

test("a fixed time runs once on each day with a clock change", () => {
  const times = timesOf("30 2 * * *", "Europe/Zurich");
  for (const day of ["2025-03-30", "2025-10-26"]) {
    const since = Date.parse(day) - 3 * 3_600_000;
    expect(timesDuring(times, { since, until: since + 86_400_000 })).toHaveLength(1);
  }
});

test("the next and the previous start are those that trying each day finds", () => {
  const field = (least, most) => {
    const values = Array.from({ length: most - least + 1 }, (_, at) => least + at);
    return fc.oneof(
      fc.constant({ text: "*", values }),
      fc.subarray(values, { minLength: 1, maxLength: 3 }).map((some) => ({ text: some.join(","), values: some })),
      fc.integer({ min: 2, max: 5 }).map((step) => ({
        text: `*/${step}`,
        values: values.filter((_, n) => !(n % step)),
      })),
    );
  };
  const fields = fc.tuple(field(0, 59), field(0, 23), field(1, 31), field(1, 12), field(0, 6));
  const now = fc.integer({ min: 0, max: 2_000_000 }).map((minutes) => Date.UTC(2024, 0, 1) + minutes * 60_000 + 30_000);
  fc.assert(
    fc.property(fields, now, ([minute, hour, day, month, weekday], now) => {
      const needsBoth = day.text[0] === "*" || weekday.text[0] === "*";
      const nearest = (direction) => {
        for (let days = 0; days < 366 * 30; days++) {
          const date = new Date(now - now % 86_400_000 + direction * days * 86_400_000);
          const fits = [day.values.includes(date.getUTCDate()), weekday.values.includes(date.getUTCDay())];
          if (!month.values.includes(date.getUTCMonth() + 1)) continue;
          if (needsBoth ? fits.includes(false) : !fits.includes(true)) continue;
          const found = hour.values.flatMap((h) => minute.values.map((m) => +date + (h * 60 + m) * 60_000))
            .filter((time) => (time - now) * direction > 0);
          if (found.length > 0) return found.at(direction > 0 ? 0 : -1);
        }
      };
      const times = timesOf([minute, hour, day, month, weekday].map(({ text }) => text).join(" "));
      expect([times.next(now), times.previous(now)]).toEqual([nearest(1), nearest(-1)]);
    }),
    { seed: 3, numRuns: 300 },
  );
});

test("a day that never comes has no start", () => {
  const times = timesOf("0 0 30 2 *");
  expect([times.next(Date.UTC(2025, 0)), times.previous(Date.UTC(2025, 0))]).toEqual([undefined, undefined]);
});

test("any crontab gives slots or located complaints", () => {
  const field = fc.array(fc.constantFrom(..."**0159/-,?L#", "mon", "jan", "@daily"), { minLength: 1, maxLength: 3 });
  const tail = fc.array(fc.constantFrom(..." \n'%;>(`#=", " jobrun ", "A", " -q", " --timeout"), { maxLength: 9 });
  fc.assert(
    fc.property(fc.array(field, { minLength: 5, maxLength: 5 }), tail, (fields, rest) => {
      const text = `${fields.map((each) => each.join("")).join(" ")} jobrun A ${rest.join("")}`;
      const slots = slotsOf(entriesOf(text), (message) => expect(message).toMatch(/^tab:\d+: \S/));
      for (const { times } of slots) expect(times.previous(1e12) ?? 0).toBeLessThan(times.next(1e12) ?? Infinity);
    }),
    { seed: 4, numRuns: 1000 },
  );
});
