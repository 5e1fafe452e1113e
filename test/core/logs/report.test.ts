import { expect, test } from "vitest";
import { chartMarkup } from "../../../core/logs/report/chart_markup.ts";
import { Allowance, Findings } from "../../../core/logs/report/findings.ts";
import { familiarWith, messageStart } from "../../../core/logs/report/template.ts";
import { Timeline } from "../../../core/logs/report/timeline.ts";
import { readStamp } from "../../../core/logs/timestamp.ts";

function findingsOf(lines, allowance = new Allowance()) {
  const findings = new Findings("HIGH", allowance);
  lines.forEach((text, at) => {
    const { time, end } = readStamp(text, Date.UTC(2026, 11));
    findings.add({ text, time, line: at + 1 }, messageStart(text, end));
  });
  return findings.list();
}

const summaries = (findings) => findings.map(({ count, template }) => [count, template]);

test("ten thousand failed logins are one finding", () => {
  const users = ["admin", "git", "oracle", "pi"];
  const lines = Array.from(
    { length: 10_000 },
    (_, at) =>
      `Mar  9 10:15:01 web${at % 3} sshd[${at}]: Failed password for ${users[at % 4]} from 203.0.113.${
        at % 250
      } port ${at} ssh2`,
  );
  const findings = findingsOf(lines);
  expect(summaries(findings)).toEqual([[10_000, "sshd[<*>]: Failed password for <*> from <*> port <*> ssh2"]]);
  expect(findings[0].lines.map(({ text }) => text)).toEqual(lines.slice(0, 10));
});

test("a template keeps the values that never vary, and different messages stay apart", () => {
  expect(summaries(findingsOf(["disk sda1 is 91% full", "fan 2 stopped", "disk sda1 is 99% full", "fan 2 started"])))
    .toEqual([[2, "disk sda1 is <*>% full"], [1, "fan 2 stopped"], [1, "fan 2 started"]]);
});

test("first and last go by time, not by place in the file", () => {
  const [finding] = findingsOf(["12", "09", "15", "11"].map((hour) => `2026-03-09 ${hour}:00:00 link down`));
  expect([finding.first.line, finding.last.line]).toEqual([2, 3]);
});

test("lines past the limit on findings are still counted", () => {
  const allowance = Object.assign(new Allowance(), { findings: 2 });
  expect(summaries(findingsOf(["red", "green", "blue", "grey", "red"], allowance)))
    .toEqual([[2, "red"], [1, "green"], [2, undefined]]);
});

test("a template is familiar if only its values are new", () => {
  const isFamiliar = familiarWith(["disk sda1 is <*>% full"]);
  expect(["disk sdb2 is 97% full", "disk sda1 is gone"].map(isFamiliar)).toEqual([true, false]);
});

test("the chart widens its steps with the span, and loses no hit", () => {
  const timeline = new Timeline();
  for (let hour = 0; hour < 240; hour++) timeline.add(Date.UTC(2026, 0, 1, hour), "LOW");
  const { step, bars } = timeline.chart();
  expect([step, bars.map(({ counts }) => counts.LOW)]).toEqual(["3 hours", Array(80).fill(3)]);
  expect(chartMarkup(timeline.chart(), ["LOW"]).text).toContain("to 2026-01-10 23:00");
});
