// The first input is the sample logs, repeated to 100 MB with other numbers each time. In the second, most lines are
// made to match a logcheck rule, drawn evenly from all of them. Peers run in the C locale, where grep is fastest.
import { appendFileSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "@std/path";
import { OPSBOX, run } from "../support/program.ts";
import { linesMatching, logcheckRules, sampleLines, TEN_PATTERNS, writeVaried } from "./log_inputs.ts";

const BYTES = 100e6;

// Without this flag, rg refuses so many rules as too large.
const RG = ["rg", "--no-unicode"];

const peer = (...words) => ({ words, env: { LC_ALL: "C" } });
const count = (patterns, log) => [OPSBOX, "lgcpattern", "-c", patterns, log];

export default function (bench) {
  const path = (name) => join(bench.folder, name);
  const write = (name, lines) => (writeFileSync(path(name), `${lines.join("\n")}\n`), path(name));
  const rules = logcheckRules();
  const samples = writeVaried(path("samples.log"), sampleLines(), BYTES);
  const matching = writeVaried(path("matching.log"), linesMatching(rules, 20), BYTES);
  const allRules = write("rules", rules);
  const rgAccepts = (some) => run([...RG, "-cf", write("trial", some), "/dev/null"]).code === 1;
  const accepted = (some) =>
    rgAccepts(some)
      ? some
      : some.length === 1
      ? []
      : [some.slice(0, some.length >> 1), some.slice(some.length >> 1)].flatMap(accepted);
  const rgRules = write("rg-rules", accepted(rules));

  const inputs = [
    { name: "sample logs", log: samples, runs: 5, flags: [] },
    // With its default cache, rg would take a quarter of an hour over these.
    { name: "lines made to match", log: matching, runs: 1, flags: ["--dfa-size-limit=1G"] },
  ];
  for (const { name, log, runs, flags } of inputs) {
    const [theirs, ours] = bench.time([peer(...RG, ...flags, "-cf", rgRules, log), count(allRules, log)], runs);
    const work = `\`lgcpattern -c\`, the logcheck rules, ${name} (${shareMatched(bench.lastOutput())} match)`;
    bench.compare(work, ours, "`rg -cf`", theirs, { fasterBy: 3 });
    const peak = bench.peakMegabytes(count(allRules, log));
    bench.report("its memory", `${peak.toFixed(0)} MB`, "under 150 MB", peak < 150);
  }

  const ten = write("ten", Object.entries(TEN_PATTERNS).flatMap(([level, patterns]) => [`[${level}]`, ...patterns]));
  const check = (log) => [OPSBOX, "lgcheck", "-p", ten, log];
  const grep = peer("grep", "-cEf", write("grep-ten", Object.values(TEN_PATTERNS).flat()), samples);
  const [grepTime, checkTime, countTime] = bench.time([grep, check(samples), count(ten, samples)], 9);
  const collected = shareMatched(bench.lastOutput());
  bench.compare("`lgcpattern -c`, ten unanchored patterns", countTime, "`grep -cEf`", grepTime, { atMost: 1.5 });
  bench.compare(`\`lgcheck\` with report, ${collected} collected`, checkTime, "`lgcpattern -c`", countTime, {
    atMost: 5,
  });

  const tenfold = path("tenfold.log");
  for (let copy = 0; copy < 10; copy++) appendFileSync(tenfold, readFileSync(samples));
  for (const [name, words] of [["`lgcpattern -c`", (log) => count(allRules, log)], ["`lgcheck`", check]]) {
    const [once, tenTimes] = bench.time([words(samples), words(tenfold)], 3);
    const [small, large] = [samples, tenfold].map((log) => bench.peakMegabytes(words(log)));
    bench.compare(`${name} on ten times the input`, tenTimes, "100 MB", once, { atMost: 11 });
    // The collector's timing moves the peak by a few percent from run to run.
    bench.report(
      "its memory",
      `${large.toFixed(0)} MB against ${small.toFixed(0)} MB`,
      "within 10%",
      large <= small * 1.1,
    );
  }
}

function shareMatched(output) {
  const counts = output.trim().split("\n").map((line) => Number(line.split(" ")[1]));
  return `${(100 - 100 * counts.at(-1) / counts.reduce((sum, each) => sum + each)).toFixed(0)}%`;
}
