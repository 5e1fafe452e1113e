import { chmodSync, existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "@std/path";
import { onTestFinished } from "vitest";
import { processes } from "../../core/platform/processes/mod.ts";
import { configuration, readLog } from "./jobs.ts";
import { OPSBOX, run, start } from "./program.ts";
import { tempFolder, writeFiles } from "./temp.ts";
import { waitFor } from "./wait.ts";

/** Shell that makes the file `waiting`, and then waits until the test calls `release` or its home is removed. */
export const HOLD = 'echo $$ >>waiting; until [ -e released ] || [ ! -e "$PWD/etc" ]; do sleep 0.02; done';

/**
 * A temporary home whose configuration has these arms, with ways to call jobstart in it. Jobs run in the home, in UTC.
 * `crontab -l` prints `crontab`, so that the crontab of whoever runs the tests plays no part.
 */
export function jobsHome(arms, { header, crontab = "", files, env } = {}) {
  const home = tempFolder({
    ...arms !== undefined && { "etc/jobstart.cfg": configuration(arms, header) },
    "crontab": crontab,
    "bin/crontab": '#!/bin/sh\ncat "${0%/*}/../crontab"\n',
    ...files,
  });
  const path = (name) => join(home, name);
  const read = (name) => existsSync(path(name)) ? readFileSync(path(name), "utf8") : undefined;
  chmodSync(path("bin/crontab"), 0o755);
  const own = { OPSBOX_HOME: home, TZ: "UTC", PATH: `${path("bin")}:${process.env.PATH}`, ...env };
  const options = (more = {}) => ({ cwd: home, ...more, env: { ...own, ...more.env } });
  const call = (words, more) => run([OPSBOX, "jobstart", ...words], options(more));
  const json = (...words) => JSON.parse(call([...words, "--json"]).stdout);
  return {
    home,
    path,
    read,
    options,
    call,
    json,
    jobstart: (...words) => call(words),
    write: (more) => writeFiles(home, more),
    log: () => readLog(home),
    /** Each run as `JOB result`, oldest first. */
    results: () => json("runs").map(({ job, result }) => `${job} ${result}`),
    start(...words) {
      const started = start([OPSBOX, "jobstart", ...words], options());
      onTestFinished(() => void started.child.kill());
      return started;
    },
    /** Waits until this many jobs have reached `HOLD`, and returns the pids of their shells. */
    async held(count = 1) {
      const pids = () => (read("waiting")?.match(/\d+(?=\n)/g) ?? []).map(Number);
      await waitFor(() => pids().length >= count);
      return pids();
    },
    release: () => writeFileSync(path("released"), ""),
  };
}

/** Whether a process with this pid runs. */
export const isAlive = (pid) => processes.identify(Number(pid)) !== undefined;
