// The work of the annex suite at 100,000 files (ANNEX_SCALE_FILES sets another number) and at a tenth of that, each run
// once. Growth counts as linear while ten times the files take at most 15 times as long. Memory is the peak resident
// size of the largest process, be that ours or git. The repositories lie in /dev/shm if that has room, because on a
// disk, removing half a million files takes longer than all that is measured.
import { strictEqual } from "node:assert";
import { existsSync, mkdtempSync, rmSync, statfsSync } from "node:fs";
import { OURS } from "../support/annex_repo.ts";
import { outputOf } from "../support/program.ts";
import { queries, unaddedRepository, writeRequests } from "./annex_inputs.ts";

const FILES = Number(process.env.ANNEX_SCALE_FILES ?? 100_000);
const MEMORY_DISK = "/dev/shm";

function measureAll(bench, folder, count) {
  const repo = unaddedRepository(folder, `files-${count}`, OURS, count);
  const { byMetadata, byMetadataCount, byCopies, view } = queries(count);
  const results = new Map();
  const measure = (work, words, lines, extra) => {
    const started = performance.now();
    const megabytes = bench.peakMegabytes({ ...repo.options, words: [...OURS, ...words], ...extra });
    results.set(work, { megabytes, seconds: (performance.now() - started) / 1000 });
    strictEqual(bench.lastOutput().split("\n").length - 1, lines);
  };
  measure("`add .`", ["add", "."], count + 1);
  repo.git("commit", "-qm", "add", "--no-verify");
  measure("`metadata --batch --json`", ["metadata", "--batch", "--json"], count, {
    stdin: writeRequests(bench.folder, count),
  });
  measure("`find --metadata`, no index", byMetadata, byMetadataCount);
  measure("`find --metadata`, warm", byMetadata, byMetadataCount);
  measure("`find --not --copies=2`, first", byCopies, count);
  measure("`find --not --copies=2`, warm", byCopies, count);
  rmSync(repo.path(".git/annex/opsbox/index"), { recursive: true });
  measure("`view`, no index", view, 3);
  strictEqual(repo.staged().length, count);
  return results;
}

function inScratchFolder(bench, action) {
  const room = existsSync(MEMORY_DISK) && statfsSync(MEMORY_DISK);
  if (!room || room.bavail * room.bsize < FILES * 30_000) return action(bench.folder);
  const folder = mkdtempSync(`${MEMORY_DISK}/opsbox-bench-`);
  try {
    return action(folder);
  } finally {
    outputOf(["sh", "-c", 'chmod -R u+w "$0" && rm -rf "$0"', folder]);
  }
}

export default function (bench) {
  const [small, large] = inScratchFolder(
    bench,
    (folder) => [FILES / 10, FILES].map((n) => measureAll(bench, folder, n)),
  );
  for (const [work, { seconds, megabytes }] of large) {
    const growth = seconds / small.get(work).seconds;
    const measured = `${growth.toFixed(1)}x the time of a tenth (${seconds.toFixed(1)} s), ${megabytes.toFixed(0)} MB`;
    const files = `${work}, ${FILES.toLocaleString("en")} files`;
    bench.report(files, measured, "at most 15x, under 500 MB", growth <= 15 && megabytes < 500);
  }
}
