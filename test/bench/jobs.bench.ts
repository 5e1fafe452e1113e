// Whole-process medians, taken in turns with an executable that does nothing. The job is the shell's `:`, in a
// configuration of 20 jobs with a library, so a run's time is all overhead: reading them, lock, shell and log.
// The first run after an edit also has the shell check the syntax, which the median leaves out.
// The long log has 100,000 runs of those jobs, each with three lines of output. Memory is the peak resident size.
import { strictEqual } from "node:assert";
import { mkdirSync, statSync, writeFileSync } from "node:fs";
import { join } from "@std/path";
import { configuration, loggedRun, readLog } from "../support/jobs.ts";
import { OPSBOX } from "../support/program.ts";

const RUNS = 100_000;
const ROUNDS = 21;
const NAMES = Array.from({ length: 20 }, (_, at) => `TASK_${at}`);

function makeHome(folder, runs) {
  for (const part of ["etc", "var/log"]) mkdirSync(join(folder, part), { recursive: true });
  const arms = NAMES.map((name) => `${name}) # a task\n  say "$TODAY" | sort >"$REPORTDIR/${name}"\n  ;;\n`).join("");
  const special = 'NOTHING) : ;;\nFLOOD) yes "$(printf %099d 0)" | head -c "$BYTES" ;;';
  writeFileSync(join(folder, "etc/jobstart.cfg"), configuration(arms + special));
  writeFileSync(join(folder, "etc/jobstart.lib"), 'say() { echo "$@"; }\n');
  const log = Array.from({ length: runs }, (_, at) =>
    loggedRun({
      job: NAMES[at % NAMES.length],
      start: Date.UTC(2024, 0, 1) + at * 600_000,
      milliseconds: (at * 7919) % 500_000,
      ...at % 37 === 0 && { result: "failed", exitCode: 1 },
      output: ["connecting to the store", `copied ${at} files`, "done"],
    }));
  writeFileSync(join(folder, "var/log/jobstart.log"), log.join(""));
  return (words, env) => ({ words: [OPSBOX, "jobstart", ...words], env: { OPSBOX_HOME: folder, ...env } });
}

export default function (bench) {
  const [freshHome, longHome] = ["fresh", "long"].map((name) => join(bench.folder, name));
  const [fresh, long] = [makeHome(freshHome, 0), makeHome(longHome, RUNS)];
  const peer = "an empty executable";

  bench.time([long(["stats"])], 1);
  const [empty, stats] = bench.time([bench.emptyExecutable(), long(["stats", "--json"])], ROUNDS);
  strictEqual(JSON.parse(bench.lastOutput()).reduce((sum, { count }) => sum + count, 0), RUNS);

  const [idle, first, later] = bench.time([bench.emptyExecutable(), fresh(["NOTHING"]), long(["NOTHING"])], ROUNDS);
  for (const home of [freshHome, longHome]) {
    strictEqual(readLog(home).match(/END: NOTHING .* result=ok/g).length, ROUNDS);
  }
  bench.compare("`jobrun` of an empty job, new log", first, peer, idle, { atMost: 4 });
  bench.compare("`jobrun` of an empty job, log of 100,000 runs", later, peer, idle, { atMost: 4 });
  bench.compare("`jobstart stats`, 100,000 runs, warm index", stats, peer, empty, { atMost: 25 });

  const [less, more] = [2 ** 26, 2 ** 30].map((BYTES) => bench.peakMegabytes(fresh(["FLOOD"], { BYTES })));
  strictEqual(statSync(join(bench.folder, "stdout")).size, 2 ** 30);
  strictEqual(statSync(join(freshHome, "var/log/jobstart.log")).size > 2 ** 30 + 2 ** 26, true);
  const peaks = `${more.toFixed(0)} MB against ${less.toFixed(0)} MB`;
  const measured = `${(more / less).toFixed(2)}x that with 64 MiB (${peaks})`;
  bench.report("memory of `jobrun` with 1 GiB of output", measured, "flat: at most 1.5x", more <= 1.5 * less);
}
