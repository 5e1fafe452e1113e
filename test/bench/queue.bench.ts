// Whole-process medians, taken in turns with an executable that does nothing.
// Enqueueing: `job -- true` behind a running job, and into an idle queue, where it also starts the runner.
// Gap: 60 jobs wait behind a first one. Each is `sh -c` with two `date` calls, and the gap is the median time from
// one job's last stamp to the next one's first, so it holds the start of sh and date for all three programs.
// Listing: 10,000 jobs, enqueued by the program's own code; first all waiting, then all recorded as done.
// Memory is the runner's peak resident size.
import { strictEqual } from "node:assert";
import { mkdirSync, readFileSync, statSync } from "node:fs";
import { join } from "@std/path";
import { Config } from "../../core/cli/config.ts";
import { sleepSync } from "../../core/platform/sleep.ts";
import { enqueue } from "../../core/queue/actions/submit.ts";
import { finish } from "../../core/queue/run/finish.ts";
import { settingsOf } from "../../core/queue/settings.ts";
import { findJobFolder } from "../../core/queue/spool/job_folder.ts";
import { Lane } from "../../core/queue/spool/lane.ts";
import { Spool } from "../../core/queue/spool/spool.ts";
import { ownFolder } from "../../core/queue/spool/user_folder.ts";
import { OPSBOX, outputOf } from "../support/program.ts";
import { writeFiles } from "../support/temp.ts";

const ROUNDS = 31;
const HISTORY = 10_000;
const GAPS = 60;
const EMPTY = "an empty executable";
const BLOCKER = ["sh", "-c", "cat gate >/dev/null"];

/** A folder with a spool for job, tsp and nq, and a named pipe that a first job can wait on. */
function site(bench, name) {
  const cwd = join(bench.folder, name);
  writeFiles(cwd, { "etc/job.cfg": `SPOOLBASEDIR=${cwd}\n` });
  mkdirSync(join(cwd, "nq"));
  const env = { OPSBOX_HOME: cwd, HOME: cwd, TS_SOCKET: join(cwd, "socket"), TMPDIR: cwd, NQDIR: join(cwd, "nq") };
  const call = (...words) => outputOf(words, { cwd, env });
  call("mkfifo", "gate");
  return { cwd, call, timed: (...words) => ({ words, cwd, env }), open: () => call("sh", "-c", "echo >gate") };
}

const QUEUES = {
  job: { add: [OPSBOX, "job", "--"], wait: [OPSBOX, "job", "--wait", "last"] },
  tsp: { add: ["tsp"], wait: ["tsp", "-w"], stop: ["tsp", "-K"] },
  nq: { add: ["nq"], wait: ["nq", "-w"] },
};

function drain({ call, open }, { wait, stop }) {
  open();
  call(...wait);
  if (stop) call(...stop);
}

function enqueueing(bench) {
  const sites = Object.entries(QUEUES).map(([name, queue]) => ({ queue, ...site(bench, `enqueue-${name}`) }));
  for (const { call, queue } of sites) call(...queue.add, ...BLOCKER);
  const before = () => sleepSync(20);
  const cases = [{ words: bench.emptyExecutable() }, ...sites.map(({ timed, queue }) => timed(...queue.add, "true"))];
  const [empty, job, tsp, nq] = bench.time(cases.map((each) => ({ ...each, before })), ROUNDS);
  for (const each of sites) drain(each, each.queue);
  const peers = `${EMPTY} (tsp ${(tsp * 1000).toFixed(1)} ms, nq ${(nq * 1000).toFixed(1)} ms)`;
  bench.compare("enqueueing behind a running job", job, peers, empty, { atMost: 3 });

  const settle = () => (sites[0].call(...QUEUES.job.wait), sleepSync(50));
  const [rested, first] = bench.time(cases.slice(0, 2).map((each) => ({ ...each, before: settle })), ROUNDS);
  settle();
  bench.compare("enqueueing into an idle queue", first, EMPTY, rested, { atMost: 3 });
}

function gapOf(bench, name) {
  const [queue, place] = [QUEUES[name], site(bench, `gap-${name}`)];
  place.call(...queue.add, ...BLOCKER);
  for (let at = 0; at < GAPS; at++) place.call(...queue.add, "sh", "-c", "date +%s.%N >>t; date +%s.%N >>t");
  place.open();
  // A waiting client would compete for the processor.
  sleepSync(1500);
  place.call(...queue.wait);
  if (queue.stop) place.call(...queue.stop);
  const stamps = readFileSync(join(place.cwd, "t"), "utf8").trim().split("\n").map(Number);
  strictEqual(stamps.length, 2 * GAPS);
  const gaps = Array.from({ length: GAPS - 1 }, (_, at) => stamps[2 * at + 2] - stamps[2 * at + 1]);
  return gaps.sort((a, b) => a - b)[gaps.length >> 1];
}

function history(bench) {
  const [long, fresh] = [site(bench, "long"), site(bench, "fresh")];
  const spool = new Spool(settingsOf(new Config("job.cfg", `SPOOLBASEDIR=${long.cwd}`), long.cwd));
  spool.create();
  const lane = new Lane(ownFolder(spool), "default");
  const ids = Array.from(
    { length: HISTORY },
    (_, at) => enqueue(lane, { commands: `./solve case-${at}.inp\n`, dialect: "sh", intervalSeconds: 2, after: [] }).id,
  );
  const list = (state) => {
    const [empty, listing] = bench.time([bench.emptyExecutable(), long.timed(OPSBOX, "job", "-l")], 15);
    strictEqual(bench.lastOutput().split(` ${state} `).length - 1, HISTORY);
    bench.compare(`\`job -l\`, 10,000 jobs in state ${state}`, listing, EMPTY, empty, { atMost: 15 });
  };
  list("wait");
  for (const id of ids) {
    const folder = findJobFolder(spool, id);
    folder.create("taken", "run");
    finish(lane, folder, { state: "done", exitCode: 0, ended: Date.now(), milliseconds: (id * 7919) % 9_000_000 });
  }
  list("done");

  for (const { call } of [long, fresh]) call(...QUEUES.job.add, ...BLOCKER);
  const cases = [fresh, long].map(({ timed }) => ({
    ...timed(...QUEUES.job.add, "true"),
    before: () => sleepSync(30),
  }));
  const [early, late] = bench.time(cases, ROUNDS);
  for (const each of [long, fresh]) drain(each, QUEUES.job);
  bench.compare("enqueueing after 10,000 jobs", late, "enqueueing the first ones", early, { atMost: 2 });
}

function flood(bench) {
  const { cwd, call } = site(bench, "flood");
  const [less, more] = [2 ** 26, 2 ** 30].map((bytes) => {
    const peak = 'grep VmHWM /proc/$(ps -o ppid= -p $(cat "$OPSBOX_JOB/pid") | tr -d " ")/status >peak';
    const id = call(...QUEUES.job.add, "sh", "-c", `yes | head -c ${bytes}; ${peak}`).trim();
    call(...QUEUES.job.wait);
    strictEqual(statSync(join(cwd, "job", id, "log")).size, bytes);
    return Number(/\d+/.exec(readFileSync(join(cwd, "peak"), "utf8"))) * 1024 / 1e6;
  });
  const measured = `${(more / less).toFixed(2)}x that with 64 MiB (${more.toFixed(0)} MB against ${
    less.toFixed(0)
  } MB)`;
  bench.report("memory of the runner with 1 GiB of output", measured, "flat: at most 1.5x", more <= 1.5 * less);
}

export default function (bench) {
  enqueueing(bench);
  const [job, tsp, nq] = Object.keys(QUEUES).map((name) => gapOf(bench, name));
  bench.compare("gap between two jobs", job, `tsp (nq ${(nq * 1000).toFixed(1)} ms)`, tsp, { atMost: 3 });
  history(bench);
  flood(bench);
}
