import { appendFileSync, cpSync, existsSync } from "node:fs";
import { join } from "@std/path";
import { expect, onTestFinished, test } from "vitest";
import { remove } from "../../../core/store/files.ts";
import { linkCommands, outputOf, ROOT } from "../../support/program.ts";
import { tempQueue, until } from "../../support/queue.ts";
import { writeFiles } from "../../support/temp.ts";
import { waitFor } from "../../support/wait.ts";

function follow(queue, words) {
  const started = queue.start(words);
  onTestFinished(() => started.child.kill());
  return { ...started, shows: (pattern) => waitFor(() => pattern.test(started.output.stdout)) };
}

/** A spool as release 0.1.0 wrote it. Git keeps neither owners nor modes. */
function storedSpool() {
  const queue = tempQueue();
  cpSync(join(ROOT, "test/fixtures/queue/jobs"), queue.spool, { recursive: true });
  cpSync(join(ROOT, "test/fixtures/queue/user"), join(queue.spool, `.user.${queue.uid}`), { recursive: true });
  outputOf(["sh", "-c", "chmod -R go-w .; chmod 666 .seq job.log"], { cwd: queue.spool });
  return queue;
}

test("the spool of release 0.1.0 opens, with and without its ledger", () => {
  const queue = storedSpool();
  const summary = (...words) => queue.json(...words, "--all").map((job) => `${job.id} ${job.state} ${job.tag}`);
  const kept = ["10002 done APOLLO", "10003 failed GEMINI", "10004 removed "];
  expect(summary("-a")).toEqual(["10001 done APOLLO", ...kept]);
  const listed = queue.json("-l", "--all");
  remove(join(queue.spool, `.user.${queue.uid}`));
  expect(queue.json("-l", "--all")).toEqual(listed);
  expect(queue.read(`job/.user.${queue.uid}/ledger`)).toContain("1;10003;solver;failed;GEMINI;");
  expect(queue.log("10002")).toBe("meshed\n");
  expect(queue.job("-c", "10003").stdout).toBe("cd / || exit\nJOBTAG GEMINI; exit 3\n");
  expect(queue.wait("10003")).toBe(3);
  expect(queue.submit("true")).toBe("10005");
});

test("a spool of a later format is refused untouched", () => {
  const queue = storedSpool();
  writeFiles(queue.spool, { [`.user.${queue.uid}/format`]: "2\n" });
  expect(queue.job("--", "true")).toMatchObject({ code: 5, stderr: expect.stringContaining("later opsbox") });
  expect(existsSync(join(queue.spool, "10005"))).toBe(false);
});

test("a 60-hour run across a clock change is accounted in full", () => {
  const queue = storedSpool();
  remove(join(queue.spool, `.user.${queue.uid}`));
  const times = { "time.run": "2026-10-24T00:00:00Z", "time.end": "2026-10-26T12:00:00Z", "duration": "216000000" };
  writeFiles(join(queue.spool, "10002"), times);
  const env = { TZ: "Europe/Zurich" };
  expect(queue.outputOf(["job", "-a"], { env })).toMatch(/;2026-10-24 02:00:00;2026-10-26 13:00:00;\d+;216000\n/);
  expect(queue.outputOf(["job", "-l"], { env })).toContain(" 60:00:00 ");
});

test("the accounting pipelines run, and --prune changes nothing in them", async () => {
  const queue = tempQueue();
  for (const tag of ["APOLLO", "GEMINI", "=APOLLO"]) queue.submit(`JOBTAG ${tag}`);
  await queue.reach(queue.submit(until("go")), "run");
  const env = {
    ...queue.env,
    PATH: `${linkCommands(join(queue.folder, "links"), ["job", "csv"])}:${process.env.PATH}`,
  };
  const report = () =>
    outputOf(["sh", "-c", 'job -a | csv where APOLLO | csv select "TAG;DURATION_S" | csv list'], { env });
  const before = report();
  expect(before).toMatch(/^TAG +DURATION_S\n-+ -+\nAPOLLO +\d+\n'=APOLLO +\d+\n\(2\)\n$/);

  expect(queue.json("--prune", "1h")).toEqual({ pruned: [] });
  expect(queue.json("--prune", "0")).toEqual({ pruned: [10001, 10002, 10003] });
  expect([report(), queue.json("-l").length, queue.wait("10002")]).toEqual([before, 1, 0]);
  expect(queue.job("-c", "10001").stderr).toContain("was pruned");

  queue.touch("go");
  queue.wait("last");
  queue.job("--prune", "0");
  expect(queue.wait(queue.submit("true", ["--after", "10001"]))).toBe(0);
  expect(queue.json("-a").map(({ id }) => id)).toEqual([10001, 10002, 10003, 10004, 10005]);
});

test("-l lists one queue, -L its last ten, and commands cannot drive the terminal", () => {
  const queue = tempQueue();
  queue.submit("true", ["-q", "other"]);
  for (let at = 0; at < 12; at++) queue.submit(": \x1b[2J");
  queue.wait("last");
  expect(queue.job("-l").stdout).toMatch(/^ +ID USER .*\n-----.*\n10002 .* done .*: \\x1b\[2J\n[^]*\(12\)\n$/);
  expect(queue.job("-p", "last").stdout).toMatch(/^commands: +: \\x1b\[2J$/m);
  expect(queue.json("-L").map(({ id }) => id)).toEqual(Array.from({ length: 10 }, (_, at) => 10004 + at));
  expect([["-q", "other"], ["--all"]].map((words) => queue.json("-l", ...words).length)).toEqual([1, 13]);
});

test("joblog follows the events, one job and a queue, and jobwatch shows each change", async () => {
  const queue = tempQueue();
  const id = queue.submit(`echo one; ${until("go")}; printf two`);
  const [events, job, whole, watch] = [["joblog"], ["joblog", "-j", "last"], ["joblog", "-q"], [
    "jobwatch",
    "-i",
    "600",
  ]]
    .map((words) => follow(queue, words));
  await Promise.all([job.shows(/one/), whole.shows(/one/), watch.shows(/queue default/), events.shows(/enqueued/)]);
  queue.submit("echo elsewhere", ["-q", "other"]);
  queue.submit("echo three");
  appendFileSync(join(queue.spool, "job.log"), "\x1b[2J\n");
  queue.touch("go");
  expect(await job.finished).toMatchObject({ code: 0, stdout: "one\ntwo" });
  await Promise.all([whole.shows(/three/), events.shows(/\\x1b\[2J[^]*10003.*done/), watch.shows(/2 ended/)]);
  expect(whole.output.stdout).toBe(`==> job ${id} <==\none\ntwo\n==> job 10003 <==\nthree\n`);
  for (const { child, finished } of [events, whole, watch]) {
    child.kill("SIGINT");
    expect((await finished).code).toBe(5);
  }
});

test.each(["joblog", "jobwatch", "csv"])("%s exits as job does", (name) => {
  const queue = tempQueue();
  expect([["-h"], ["-V"], ["stray"]].map((words) => queue.run([name, ...words]).code)).toEqual([4, 6, 4]);
});
