import { spawnSync } from "node:child_process";
import { closeSync, openSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "@std/path";
import { compileExecutable } from "../../tools/compile.ts";
import { OPSBOX, outputOf } from "../support/program.ts";

/** What a suite of benchmarks works with: a scratch folder, ways to measure, and the rows that it reports. */
export class Bench {
  rows = [];

  constructor(folder) {
    this.folder = folder;
  }

  /** The words that run an executable that does nothing, on the same runtime as opsbox. */
  emptyExecutable() {
    if (!this.empty) {
      this.empty = join(this.folder, "empty");
      writeFileSync(`${this.empty}.js`, "");
      compileExecutable(`${this.empty}.js`, this.empty);
    }
    [this.empty, OPSBOX].forEach(recache);
    return [this.empty];
  }

  /**
   * The median wall time in seconds of each case, whole process. The cases take turns, so that drift hits all alike.
   * A case is a list of words, or `{ words, cwd, env, stdin, codes, before }`: `stdin` is a file, `codes` are the
   * accepted exit codes, and `before` runs untimed before each run.
   */
  time(cases, runs = 5) {
    const times = cases.map(() => []);
    for (let round = 0; round < runs; round++) cases.forEach((each, at) => times[at].push(this.#once(each)));
    return times.map((all) => all.sort((a, b) => a - b)[all.length >> 1]);
  }

  /** The peak resident memory of one run of a case, in MB. */
  peakMegabytes(given) {
    const each = Array.isArray(given) ? { words: given } : given;
    const result = join(this.folder, "peak");
    this.#once({ ...each, words: ["/usr/bin/time", "-f", "%M", "-o", result, ...each.words] });
    return Number(readFileSync(result, "utf8").trim().split("\n").at(-1)) * 1024 / 1e6;
  }

  /** Reports a time beside a peer's. The target is `{ atMost: 1.5 }` times the peer's, or `{ fasterBy: 3 }`. */
  compare(work, seconds, peer, peerSeconds, { atMost, fasterBy }) {
    const ratio = fasterBy ? peerSeconds / seconds : seconds / peerSeconds;
    const measured = `${ratio.toFixed(ratio < 10 ? 2 : 1)}x ${fasterBy ? "faster than" : "the time of"} ${peer}`;
    this.report(
      work,
      `${measured} (${formatSeconds(seconds)} against ${formatSeconds(peerSeconds)})`,
      fasterBy ? `${fasterBy}x faster` : `at most ${atMost}x`,
      fasterBy ? ratio >= fasterBy : ratio <= atMost,
    );
  }

  /** Reports any other figure. */
  report(work, measured, target, isMet) {
    this.rows.push(`| ${work} | ${measured} | ${target} | ${isMet ? "yes" : "**no**"} |`);
    console.log(this.rows.at(-1));
  }

  #once(given) {
    const { words, cwd, env, stdin, codes = [0], before } = Array.isArray(given) ? { words: given } : given;
    before?.();
    // grep stops at its first match when it writes to /dev/null, so output goes to a file.
    const stdio = [stdin ? "pipe" : "ignore", openSync(join(this.folder, "stdout"), "w"), "pipe"];
    // Deno gives a child nothing of a descriptor that is passed as its stdin.
    const input = stdin && readFileSync(stdin);
    const options = { cwd: cwd ?? this.folder, env: { ...process.env, ...env }, stdio, input, maxBuffer: 1 << 28 };
    const started = performance.now();
    const { status, stderr, error } = spawnSync(words[0], words.slice(1), options);
    const seconds = (performance.now() - started) / 1000;
    closeSync(stdio[1]);
    if (!codes.includes(status)) throw new Error(`${words.join(" ")} exited with ${status}: ${error ?? stderr}`);
    return seconds;
  }

  /** What the last run printed, to check that it did the work. */
  lastOutput() {
    return readFileSync(join(this.folder, "stdout"), "utf8");
  }
}

/** Reads a file into the page cache anew. How an executable got there changes its start by milliseconds. */
function recache(path) {
  outputOf(["sh", "-c", 'sync "$0" && dd if="$0" iflag=nocache count=0 && cat "$0" >/dev/null', path]);
}

function formatSeconds(seconds) {
  return seconds < 1 ? `${(seconds * 1000).toFixed(seconds < 0.1 ? 1 : 0)} ms` : `${seconds.toFixed(2)} s`;
}
