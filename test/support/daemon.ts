import { appendFileSync, chmodSync, existsSync, readFileSync } from "node:fs";
import { join } from "@std/path";
import { expect, onTestFinished } from "vitest";
import { layoutOf } from "../../core/logs/daemon/config/layout.ts";
import { MATCHES, readEntries } from "../../core/logs/daemon/state/segments.ts";
import { Snapshot } from "../../core/logs/daemon/state/snapshot.ts";
import { OPSBOX, run, start } from "./program.ts";
import { tempFolder, writeFiles } from "./temp.ts";
import { waitFor } from "./wait.ts";

const LEVELS = "[EXCLUDE]\nnoise\n[HIGH]\nERROR\n[LOW]\nWARN\n";

/** The lines `ERROR from` to `ERROR to`, without newlines. */
export const numbered = (from, to) => Array.from({ length: to - from + 1 }, (_, at) => `ERROR ${from + at}`);

/** Lines as a file holds them. */
export const asText = (lines) => lines.map((line) => `${line}\n`).join("");

/** A home for one test, with the pattern file `levels`. Daemons that it started end with the test. */
export class DaemonHome {
  constructor(config = "logs/app.log;levels;", files = {}) {
    this.folder = tempFolder({
      "etc/lgcheckd.cfg": `${config}\n`,
      "var/logcheckd/pattern/levels": LEVELS,
      "logs/.keep": "",
      ...files,
    });
    this.layout = layoutOf(this.folder);
    this.options = { env: { OPSBOX_HOME: this.folder, NO_PROXY: "*", no_proxy: "*" } };
  }

  path(name) {
    return join(this.folder, name);
  }

  /** A file's text, or nothing while it does not exist. */
  text(name) {
    return existsSync(this.path(name)) ? readFileSync(this.path(name), "utf8") : "";
  }

  write(files) {
    writeFiles(this.folder, files);
  }

  append(lines, name = "logs/app.log") {
    appendFileSync(this.path(name), Array.isArray(lines) ? asText(lines) : lines);
  }

  /** Writes a shell script that can be run. */
  script(name, body) {
    this.write({ [name]: `#!/bin/sh\n${body}\n` });
    chmodSync(this.path(name), 0o755);
    return this.path(name);
  }

  words(action, ...more) {
    return [OPSBOX, "lgcheckd", "-a", action, ...more];
  }

  try(action, ...more) {
    return run(this.words(action, ...more), this.options);
  }

  /** As `try`, for tests that must go on serving meanwhile. */
  tryAside(action, ...more) {
    return start(this.words(action, ...more), this.options).finished;
  }

  /** Runs an action that must succeed, and returns its stdout. */
  do(action, ...more) {
    const { code, stdout, stderr } = this.try(action, ...more);
    expect(code, stderr).toBe(0);
    return stdout;
  }

  /** Starts the daemon in the foreground, without waiting for it. */
  spawn(words = this.words("run")) {
    const daemon = start(words, this.options);
    daemon.kill = () => (daemon.child.kill("SIGKILL"), daemon.finished);
    onTestFinished(daemon.kill);
    return daemon;
  }

  /** Starts the daemon in the foreground, and waits until it is under way. */
  async run(words) {
    const daemon = this.spawn(words);
    await waitFor(() => daemon.output.stderr.includes("daemon started") || daemon.child.exitCode !== null);
    expect(daemon.output.stderr).toContain("daemon started");
    return daemon;
  }

  /** Writes the report and returns its HTML. */
  report() {
    return readFileSync(this.do("report").trim(), "utf8");
  }

  rows(sql) {
    return Snapshot.use(this.layout, (state) => state.rows(sql));
  }

  /** The committed counters of all runs and files, by level. */
  async counts() {
    const rows = await this.rows("SELECT level, sum(count) AS count FROM counter GROUP BY level");
    return Object.fromEntries(rows.map(({ level, count }) => [level, count]));
  }

  /** The committed matches, in the order in which they were read. */
  collected() {
    return Snapshot.use(this.layout, (state) =>
      state.segments().filter(({ stream }) => stream.startsWith(MATCHES))
        .flatMap((segment) => [...readEntries(this.layout.segments, segment, 0)]).map(({ message }) => message));
  }

  /** Waits until so many matches are committed, and returns them. */
  awaitCollected(count) {
    return waitFor(async () => {
      const lines = await this.collected();
      return lines.length >= count && lines;
    });
  }
}
