// `once` reads the 100 MB input of the log benchmarks into an empty state, with the same ten patterns, and its time is
// the whole process with its flushes to disk. Memory is the peak resident size while every line of a larger input is
// collected, and while the report on them is made. Latency is from appending a line to one of 500 files until a shell
// script that is its interface has written it, at moments spread over the daemon's cycle. The idle cost is the
// daemon's processor time, all threads, over 40 s with those 500 files.
import { strictEqual } from "node:assert";
import { appendFileSync, chmodSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "@std/path";
import { sleep } from "../../core/platform/sleep.ts";
import { remove } from "../../core/store/files.ts";
import { OPSBOX, outputOf, start } from "../support/program.ts";
import { writeFiles } from "../support/temp.ts";
import { waitFor } from "../support/wait.ts";
import { sampleLines, TEN_PATTERNS, writeVaried } from "./log_inputs.ts";

const MANY_LINES = 5_000_000;
const FILES = 500;
const PROBES = 15;
const IDLE_SECONDS = 40;

function makeHome(folder, line, patterns, files = {}) {
  // The benchmark's disk may be nearly full, and must not suspend collection.
  writeFiles(folder, {
    "etc/lgcheckd.cfg": `SUSPENDTRIGGER=0\n${line}\n`,
    "var/logcheckd/pattern/own": patterns,
    ...files,
  });
  return (action, ...more) => [OPSBOX, "lgcheckd", "-a", action, "--home", folder, ...more];
}

const monitored = (daemon) => JSON.parse(outputOf(daemon("monitored", "--json")));

function speed(bench) {
  const home = join(bench.folder, "speed");
  const log = writeVaried(join(bench.folder, "samples.log"), sampleLines(), 100e6);
  const patterns = Object.entries(TEN_PATTERNS).flatMap(([level, list]) => [`[${level}]`, ...list]).join("\n");
  const daemon = makeHome(home, `${log};own;`, patterns);
  const once = { words: daemon("once"), before: () => remove(join(home, "var/logcheckd/state")) };
  const [ours, count] = bench.time(
    [once, [OPSBOX, "lgcpattern", "-c", join(home, "var/logcheckd/pattern/own"), log]],
    9,
  );
  const [{ lines, hits, levels }] = monitored(daemon);
  strictEqual(levels.HIGH, Number(/HIGH (\d+)/.exec(bench.lastOutput())[1]));
  bench.compare(`\`-a once\`, ${(100 * hits / lines).toFixed(0)}% collected`, ours, "`lgcpattern -c`", count, {
    atMost: 5,
  });
}

function memory(bench) {
  const samples = sampleLines();
  const bytes = MANY_LINES * (samples.join("\n").length + 1) / samples.length;
  const log = writeVaried(join(bench.folder, "many.log"), samples, bytes);
  const daemon = makeHome(join(bench.folder, "memory"), `${log};own;`, "[HIGH]\n.*\n");
  const reading = bench.peakMegabytes(daemon("once"));
  strictEqual(monitored(daemon)[0].hits >= MANY_LINES, true);
  remove(log);
  for (const [name, peak] of [["once", reading], ["report", bench.peakMegabytes(daemon("report"))]]) {
    bench.report(
      `memory of \`-a ${name}\`, 5 million collected lines`,
      `${peak.toFixed(0)} MB`,
      "under 200 MB",
      peak < 200,
    );
  }
}

function processorSeconds(pid) {
  const [user, system] = readFileSync(`/proc/${pid}/stat`, "utf8").split(") ")[1].split(" ").slice(11, 13);
  return (Number(user) + Number(system)) / 100;
}

async function following(bench) {
  const home = join(bench.folder, "follow");
  const [hook, heard] = [join(home, "lib/logcheckd/interface/hook"), join(home, "heard")];
  const logs = Array.from({ length: FILES }, (_, at) => `logs/${at}.log`);
  const daemon = makeHome(home, "logs/*.log;own;HIGH;hook;", "[HIGH]\nERROR\n", {
    ...Object.fromEntries(logs.map((name) => [name, `started ${name}\n`])),
    "lib/logcheckd/interface/hook": "#!/bin/sh\ncat >>heard\n",
  });
  chmodSync(hook, 0o755);
  const { child, output, finished } = start(daemon("run"));
  try {
    await waitFor(() => output.stderr.includes("daemon started"));
    const delays = [];
    for (let probe = 0; probe < PROBES; probe++) {
      await sleep(600 * probe / PROBES);
      writeFileSync(heard, "");
      const started = performance.now();
      appendFileSync(join(home, logs[probe * 31]), "ERROR\n");
      await waitFor(() => statSync(heard).size > 0);
      delays.push((performance.now() - started) / 1000);
    }
    const worst = Math.max(...delays);
    bench.report(
      `from a new line to its interface, worst of ${PROBES}`,
      `${worst.toFixed(2)} s`,
      "within 1 s",
      worst <= 1,
    );

    strictEqual(monitored(daemon).length, FILES);
    const before = processorSeconds(child.pid);
    await sleep(IDLE_SECONDS * 1000);
    const share = 100 * (processorSeconds(child.pid) - before) / IDLE_SECONDS;
    bench.report(`${FILES} idle files`, `${share.toFixed(2)}% of a core`, "under 1%", share < 1);
  } finally {
    child.kill();
    await finished;
  }
}

export default async function (bench) {
  speed(bench);
  memory(bench);
  await following(bench);
}
