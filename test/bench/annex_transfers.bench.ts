// Whole-process times beside git-annex, between repositories on one file system with a warm page cache. The inputs are
// 2,000 files of about 1 kB and one file of 1 GB, all of random bytes; ANNEX_BENCH_FILES and ANNEX_BENCH_MEGABYTES set
// other sizes. Each program works on a fresh clone that it initialised itself, and checks every checksum. `get` fills
// that clone from the origin, and `copy --to` then sends the same files on to an empty bare repository. Times include
// recording the locations in the branch. git-annex runs once, and ours is the median of three.
import { strictEqual } from "node:assert";
import { randomBytes } from "node:crypto";
import { appendFileSync } from "node:fs";
import { OURS, TestRepo, THEIRS } from "../support/annex_repo.ts";
import { outputOf } from "../support/program.ts";

const FILES = Number(process.env.ANNEX_BENCH_FILES ?? 2000);
const MEGABYTES = Number(process.env.ANNEX_BENCH_MEGABYTES ?? 1000);
const WORK = [["get", "."], ["copy", "--to=hub", "."]];

export default function (bench) {
  const small = origin(bench, "small", (repo) => {
    repo.write(
      Object.fromEntries(Array.from({ length: FILES }, (_, at) => [`d${at % 20}/f${at}.dat`, randomBytes(1000)])),
    );
  });
  compare(bench, small, FILES, `${FILES.toLocaleString("en")} small files`, { fasterBy: 5 });

  const [tenth, large] = [MEGABYTES / 10, MEGABYTES].map((size) =>
    origin(bench, `large${size}`, (repo) => {
      for (let written = 0; written < size; written++) appendFileSync(repo.path("large.bin"), randomBytes(1e6));
    })
  );
  compare(bench, large, 1, `one file of ${MEGABYTES.toLocaleString("en")} MB`, { atMost: 1 });
  const [low, high] = [tenth, large].map((repo) => measure(repo, OURS, (each) => bench.peakMegabytes(each)));
  const [lowPeak, highPeak] = [Math.max(...low), Math.max(...high)];
  bench.report(
    "peak memory of `get` and `copy` of that file",
    `${highPeak.toFixed(0)} MB, against ${lowPeak.toFixed(0)} MB for a tenth of it`,
    "flat: at most 1.25x",
    highPeak <= 1.25 * lowPeak,
  );
}

function origin(bench, name, write) {
  const repo = TestRepo.plain(bench.folder, name);
  repo.git("config", "--global", "gc.auto", "0");
  repo.annex("init", name);
  write(repo);
  repo.commitFiles({});
  return repo;
}

function compare(bench, repo, count, what, target) {
  const time = (each) => {
    const [seconds] = bench.time([each], 1);
    strictEqual(bench.lastOutput().match(/ok$/gm).length, count);
    return seconds;
  };
  const theirs = measure(repo, THEIRS, time);
  const ours = [1, 2, 3].map(() => measure(repo, OURS, time));
  WORK.forEach(([command], at) => {
    const median = ours.map((times) => times[at]).sort((a, b) => a - b)[1];
    bench.compare(`\`${command}\` of ${what}`, median, "git-annex", theirs[at], target);
  });
}

/** Takes one measure of each piece of work, in repositories that are made for it and removed afterwards. */
function measure(repo, program, take) {
  const clone = repo.clone("clone", program);
  const hub = new TestRepo(repo.home, `${repo.home}/hub.git`);
  repo.git("clone", "-q", "--bare", repo.folder, hub.folder);
  hub.must(program, "init", "hub");
  clone.git("remote", "add", "hub", hub.folder);
  const results = WORK.map((words) => {
    outputOf(["sync"]);
    return take({ ...clone.options, words: [...program, ...words] });
  });
  outputOf(["sh", "-c", 'chmod -R u+w "$@" && rm -rf "$@"', "sh", clone.folder, hub.folder]);
  return results;
}
