import { spawn } from "node:child_process";
import { join } from "@std/path";
import { expect, onTestFinished, test } from "vitest";
import { formatIdentity, parseIdentity, processes } from "../../../core/platform/processes/mod.ts";
import { remove } from "../../../core/store/files.ts";
import { runnerKiller, stress, stressFaults, tempQueue, until } from "../../support/queue.ts";
import { writeFiles } from "../../support/temp.ts";
import { waitFor } from "../../support/wait.ts";

test("200 jobs from 8 submitters run once each, alone and in order, while runners are killed", async () => {
  const users = [tempQueue()];
  const killer = runnerKiller(users);
  expect(stressFaults(await stress(users, killer))).toEqual([]);
  expect(killer.count).toBeGreaterThan(3);
  expect(users[0].json("-a").map(({ state }) => state)).toEqual(Array(200).fill("done"));
}, 300_000);

test("waiting jobs have one runner and one shell between them, and queues are independent", async () => {
  const queue = tempQueue();
  await queue.reach(queue.submit(until("go")), "run");
  const waiting = Array.from({ length: 6 }, () => queue.submit("true"));
  expect(queue.wait(queue.submit("true", ["-q", "other"]))).toBe(0);
  expect(waiting.filter((id) => queue.read("job", id, "process")).length).toBeLessThanOrEqual(1);
  expect(queue.json("-Q")).toMatchObject([{ queue: "default", run: 1, wait: 6 }, { queue: "other", ended: 1 }]);
});

test("--slots lets that many jobs run, at once and later on", async () => {
  const queue = tempQueue();
  const ids = ["a", "b", "c"].map((name) => queue.submit(until(name)));
  expect(queue.job("--slots", "2").code).toBe(0);
  await queue.reach(ids[1], "run");
  expect(ids.map(queue.state)).toEqual(["run", "run", "wait"]);
  queue.touch("b");
  await queue.reach(ids[2], "run");
  expect(ids.map(queue.state)).toEqual(["run", "done", "run"]);
});

test("--after waits for success, without holding up its own queue", () => {
  const queue = tempQueue();
  const first = queue.submit(`${until("go")}; echo first >>trace`, ["-q", "other"]);
  const second = queue.submit("echo second >>trace; false", ["--after", first]);
  const third = queue.submit("echo third >>trace", ["--after", "last"]);
  expect(queue.wait(queue.submit("echo free >>trace"))).toBe(0);
  queue.touch("go");
  expect([second, third].map(queue.wait)).toEqual([1, 5]);
  expect(queue.read("trace")).toBe("free\nfirst\nsecond\n");
  expect(queue.log(third)).toContain(`after job ${second}, which did not succeed`);
});

test("-r removes only a waiting job", async () => {
  const queue = tempQueue();
  const [first, second, third] = [until("go"), "echo ran >second", "true"].map((job) => queue.submit(job));
  await queue.reach(first, "run");
  expect(queue.job("-r", first)).toMatchObject({ code: 5, stderr: expect.stringContaining("is running") });
  expect(queue.job("-s", second)).toMatchObject({ code: 5, stderr: expect.stringContaining("is not running") });
  expect(queue.job("-r", second).code).toBe(0);
  queue.touch("go");
  expect([second, third].map(queue.wait)).toEqual([5, 0]);
  expect([queue.state(second), queue.read("second")]).toEqual(["removed", undefined]);
});

test("-s needs -f while processes run, and none is left before the next job", async () => {
  const queue = tempQueue();
  writeFiles(queue.folder, { inner: `trap '' TERM; sleep 600 & echo $$ $! >>pids; echo >ready; wait` });
  const first = queue.submit("sh -c 'echo $$ >>pids; sh inner; :'");
  const second = queue.submit('for pid in $(cat pids); do ps -o stat= -p "$pid" | grep -v Z; done; wc -w <pids');
  await waitFor(() => queue.read("ready"));
  expect(queue.job("-s", first)).toMatchObject({ code: 5, stderr: expect.stringContaining("running processes") });
  expect(queue.job("-f", "-s", first).code).toBe(0);
  expect(queue.log(second).trim()).toBe("3");
  expect([queue.state(first), queue.wait(first)]).toEqual(["stabbed", 143]);
});

test("-s alone ends a job that waits for its criterion, once its background work is gone", async () => {
  const queue = tempQueue();
  const id = queue.submit(`JOBCOMPLETED false; (${until("go")}) &`);
  await waitFor(() => queue.read("job", id, "pending"));
  expect(queue.job("-s", id).code).toBe(5);
  queue.touch("go");
  await waitFor(() => queue.job("-s", id).code === 0);
  expect(queue.state(id)).toBe("stabbed");
});

test("--timeout ends a job, and a job that kills its shell leaves nothing behind", () => {
  const queue = tempQueue();
  const slow = queue.submit("sleep 600", ["--timeout", "0.3"]);
  const killed = queue.submit("sleep 600 & echo $! >pid; kill -KILL $$; wait");
  expect([slow, killed].map(queue.wait)).toEqual([124, 137]);
  expect(queue.log(slow)).toContain("time-out");
  expect(processes.identify(Number(queue.read("pid")))).toBeUndefined();
});

test("when the runner is killed, its job runs on alone, and the rest follow in order", async () => {
  const queue = tempQueue();
  const first = queue.submit(`echo 1 >>trace; ${until("go")}; echo 2 >>trace; exit 7`);
  queue.submit("echo 3 >>trace");
  await queue.reach(first, "run");
  await queue.killRunner();
  const last = queue.submit("echo 4 >>trace");
  expect(queue.json("-l").map(({ state }) => state)).toEqual(["run", "wait", "wait"]);
  await queue.killRunner();
  queue.touch("go");
  await queue.reach(last, "done");
  expect(queue.read("trace")).toBe("1\n2\n3\n4\n");
  expect(queue.json("-p", first)).toMatchObject({ state: "failed", exitCode: 7 });
});

test.each(["boot", "started"])("a stranger with a job's pid but another %s is left alone", async (field) => {
  const queue = tempQueue();
  const first = queue.submit(`echo 1 >>trace; ${until("go")}`);
  const second = queue.submit("echo 2 >>trace");
  await waitFor(() => queue.read("trace"));
  await queue.killRunner();
  await processes.endTree(parseIdentity(queue.read("job", first, "process")).pid, 0);
  const stranger = spawn("sleep", ["600"], { detached: true, stdio: "ignore" });
  onTestFinished(() => stranger.kill());
  const identity = formatIdentity({ ...processes.identify(stranger.pid), [field]: "1" });
  writeFiles(queue.spool, { [`${first}/process`]: identity, [`${first}/pid`]: String(stranger.pid) });

  expect([first, second].map(queue.state)).toEqual(["interrupted", "wait"]);
  expect(queue.job("-f", "-s", first).code).toBe(5);
  expect(queue.job("--resume").stderr).toContain("resumed");
  await queue.reach(second, "done");
  expect([queue.read("trace"), queue.state(first)]).toEqual(["1\n2\n", "interrupted"]);
  expect(processes.identify(stranger.pid)).toBeDefined();
});

test("a job that a power cut left short is not run, and one whose folder is gone blocks nothing", async () => {
  const queue = tempQueue();
  const ids = [until("go"), "true", "echo whole >trace; echo script", "true", "true"].map((job) => queue.submit(job));
  writeFiles(queue.spool, { [`${ids[2]}/cmd`]: "echo whole >trace" });
  remove(join(queue.spool, ids[3]));
  queue.touch("go");
  expect(queue.wait(ids[4])).toBe(0);
  expect([queue.state(ids[2]), queue.read("trace")]).toEqual(["failed", undefined]);
  expect(queue.log(ids[2])).toContain("cmd is damaged");
  await waitFor(() => !queue.runner());
});
