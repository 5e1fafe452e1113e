import { readdirSync } from "node:fs";
import { hostname } from "node:os";
import { expect, test } from "vitest";
import { HOLD, isAlive, jobsHome } from "../../support/jobs_home.ts";
import { waitFor } from "../../support/wait.ts";

/** A shell in a shell in a shell, of which the innermost runs `first`. Each leaves its pid in `pids`. */
const tree = (first = ":") =>
  `echo $$ >>pids; sh -c 'echo $$ >>pids; sh -c "${first}; echo \\$\\$ >>pids; exec sleep 600" & wait' & wait`;
const pidsOf = (read) => read("pids")?.match(/\d+(?=\n)/g) ?? [];

test("a second run of a job is skipped and recorded, and other jobs are not held up", async () => {
  const { start, held, release, jobstart, results, json } = jobsHome(`A) ${HOLD} ;;\nB) true ;;`);
  const first = start("A");
  await held();
  expect(jobstart("B", "A", "B")).toMatchObject({ code: 97, stderr: expect.stringContaining("A is still running") });
  release();
  await first.finished;
  expect(jobstart("A").code).toBe(0);
  expect(results()).toEqual(["A ok", "B ok", "A overlap", "A ok"]);
  expect(json("stats", "^A")).toMatchObject([{ count: 2, failures: 0 }]);
});

test("of many simultaneous starts exactly one runs", async () => {
  const { start, release } = jobsHome(`A) ${HOLD} ;;`);
  const codes = [];
  const all = Array.from({ length: 6 }, () => start("A").finished.then(({ code }) => codes.push(code)));
  await waitFor(() => codes.length >= 5);
  release();
  await Promise.all(all);
  expect(codes).toEqual([97, 97, 97, 97, 97, 0]);
});

test("a job that allows it overlaps", async () => {
  const { start, held, release, results } = jobsHome(`A) JOBSTART_OVERLAP=True; ${HOLD} ;;`);
  const both = [start("A"), start("A")];
  await held(2);
  release();
  await Promise.all(both.map(({ finished }) => finished));
  expect(results()).toEqual(["A ok", "A ok"]);
});

test("while the job of a killed runner lives, it shows as running and nothing starts beside it", async () => {
  const { start, held, release, jobstart, results, json, path, read } = jobsHome(`A) ${HOLD} ;;\nB) true ;;`);
  const runner = start("A", "B");
  const [shell] = await held();
  const notes = () => readdirSync(path("var/run/jobstart")).map((name) => read(`var/run/jobstart/${name}/shell`));
  await waitFor(() => notes().some((note) => note?.endsWith(" A")));
  runner.child.kill("SIGKILL");
  await waitFor(() => !isAlive(runner.child.pid));
  expect(jobstart("A").code).toBe(97);
  expect(results()).toEqual(["A running", "A overlap"]);

  release();
  await waitFor(() => !isAlive(shell));
  expect(json("check")).toMatchObject([{ job: "A", problem: "died" }]);
  expect(jobstart("A").code).toBe(0);
  expect(results()).toEqual(["A died", "A overlap", "A ok"]);
  expect(readdirSync(path("var/run/jobstart"))).toEqual(["checked"]);
});

test("a lock and a workspace from before a reboot do not block, although their pid is in use again", () => {
  const old = `${process.pid}.1.an-earlier-boot`;
  const { jobstart, write } = jobsHome("A) echo ran ;;");
  write({ [`var/run/jobstart/A.lock/${old}@${hostname()}`]: "", [`var/run/jobstart/${old}/shell`]: `${old} A` });
  expect(jobstart("A")).toEqual({ code: 0, stdout: "ran\n", stderr: "" });
});

test("a sequence completes after a hang-up and with nobody reading its output", async () => {
  const { start, held, release, results, log } = jobsHome(`A) ${HOLD}; echo a; echo a >&2 ;;\nB) echo b ;;`);
  const { child, finished } = start("A", "B");
  await held();
  for (const stream of [child.stdin, child.stdout, child.stderr]) stream.destroy();
  child.kill("SIGHUP");
  release();
  expect((await finished).code).toBe(0);
  expect(results()).toEqual(["A ok", "B ok"]);
  expect(log()).toContain("B| b\n");
});

test.each([["SIGTERM", 143, 'trap \\"\\" TERM'], ["SIGINT", 130, ":"]])(
  "%s ends the whole tree and the sequence",
  async (signal, code, first) => {
    const { start, read, results } = jobsHome(`A) ${tree(first)} ;;\nB) true ;;`);
    const { child, finished } = start("A", "B");
    await waitFor(() => pidsOf(read).length === 3);
    child.kill(signal);
    expect((await finished).code).toBe(code);
    expect(pidsOf(read).filter(isAlive)).toEqual([]);
    expect(results()).toEqual(["A interrupted"]);
  },
);

test("a time-out ends the whole tree", async () => {
  const { jobstart, read, results } = jobsHome(`A) JOBSTART_TIMEOUT=0.5s; ${tree()} ;;`);
  // On a busy machine the time-out may come before the tree has grown.
  await waitFor(() => {
    const before = pidsOf(read).length;
    expect(jobstart("A")).toMatchObject({ code: 124, stderr: expect.stringContaining("time-out of 0.5 s") });
    return pidsOf(read).length === before + 3;
  });
  expect(pidsOf(read).filter(isAlive)).toEqual([]);
  expect(results().at(-1)).toBe("A timeout");
});

test("a job's time-out replaces the file's, --timeout replaces both, and years do not overflow", () => {
  const { jobstart } = jobsHome(
    "A) sleep 600 ;;\nB) JOBSTART_TIMEOUT=2y; sleep 0.2 ;;\nC) JOBSTART_TIMEOUT=1h; sleep 600",
    {
      header: "JOBSTART_TIMEOUT=0.05",
    },
  );
  expect([["A"], ["B"], ["--timeout", "0.05", "C"]].map((words) => jobstart(...words).code)).toEqual([124, 0, 124]);
});

test("a job is over when its shell is, and a daemon that it started lives on", async () => {
  const { jobstart, held, release, read } = jobsHome(`A) sh -c '${HOLD}; touch done' & ;;`);
  expect(jobstart("A").code).toBe(0);
  await held();
  expect(jobstart("check").code).toBe(0);
  release();
  await waitFor(() => read("done") === "");
});
