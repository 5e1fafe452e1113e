import { chmodSync, chownSync, copyFileSync, mkdirSync, readdirSync, readFileSync } from "node:fs";
import { join } from "@std/path";
import { onTestFinished } from "vitest";
import { ignoring, unlessMissing } from "../../core/platform/errno.ts";
import { parseIdentity, processes } from "../../core/platform/processes/mod.ts";
import { remove } from "../../core/store/files.ts";
import { lockHolder } from "../../core/store/lock.ts";
import { OPSBOX, outputOf, run, start } from "./program.ts";
import { makeFolder, writeFiles } from "./temp.ts";
import { waitFor } from "./wait.ts";

// Accounts that every Debian system has.
const DAEMON = 1;
const NOBODY = 65534;

/** Commands that go on until a file appears in the job's folder, or that folder is gone. */
export const until = (name) => `while [ ! -e ${name} ] && [ -d "$PWD" ]; do sleep 0.05; done`;

/** One user's way to a spool in `folder`. `program` is the words that start opsbox as that user. */
export class QueueUser {
  constructor(folder, { program = [OPSBOX], env = {}, cwd = folder, uid = process.getuid() } = {}) {
    Object.assign(this, { folder, program, cwd, uid, spool: join(folder, "job") });
    this.env = { OPSBOX_HOME: folder, HOME: cwd, ...env };
  }

  #options(options) {
    return { cwd: this.cwd, ...options, env: { ...this.env, ...options?.env } };
  }

  run = (words, options) => run([...this.program, ...words], { input: "", ...this.#options(options) });
  start = (words, options) => start([...this.program, ...words], this.#options(options));
  outputOf = (words, options) => outputOf([...this.program, ...words], this.#options(options));
  job = (...words) => this.run(["job", ...words]);
  json = (...words) => JSON.parse(this.outputOf(["job", ...words, "--json"]));

  /** Enqueues commands, and returns the id. */
  submit = (input, words = [], options = {}) => this.outputOf(["job", ...words], { input, ...options }).trim();
  wait = (id) => this.job("--wait", id).code;
  state = (id) => this.json("-p", id).state;
  log = (id) => this.outputOf(["joblog", "-j", id]);

  /** The text of a file below the folder, or undefined. */
  read = (...path) => unlessMissing(() => readFileSync(join(this.folder, ...path), "utf8"));
  touch = (name) => writeFiles(this.folder, { [name]: "" });

  /** Waits for a state by the job's own file, which starts no runner as `--wait` would. */
  reach = (id, state) => waitFor(() => this.read("job", id, "state") === `${state}\n`);

  /** The identity of this user's runner, if it has one. */
  runner = (queue = "default") => lockHolder(join(this.spool, `.user.${this.uid}`, `queue.${queue}`, "runner"));

  async killRunner(queue) {
    const runner = await waitFor(() => this.runner(queue));
    ignoring(["ESRCH"], () => process.kill(runner.pid, "SIGKILL"));
    await waitFor(() => !processes.isRunning(runner));
  }
}

/** A spool of its own for the current test, after which its runners and jobs are ended. */
export function tempQueue(configuration = "", options = {}) {
  const folder = makeFolder();
  writeFiles(folder, { "etc/job.cfg": `SPOOLBASEDIR=${folder}\n${configuration}\n` });
  onTestFinished(() => dismantle(folder));
  return new QueueUser(folder, options);
}

/** Ends the runners and jobs of the spool in a folder, and removes the folder. */
export async function dismantle(folder) {
  const names = (path) =>
    ignoring(["ENOENT", "ENOTDIR"], () => readdirSync(path).map((name) => join(path, name))) ?? [];
  const entries = names(join(folder, "job"));
  const runners = entries.flatMap(names).filter((path) => /queue\.[^/]*$/.test(path))
    .map((lane) => lockHolder(join(lane, "runner")));
  const shells = entries.map((job) => parseIdentity(unlessMissing(() => readFileSync(`${job}/process`, "utf8")) ?? ""));
  for (const each of [...runners, ...shells]) {
    if (each && processes.isRunning(each)) await processes.endTree(each.pid, 0);
  }
  await waitFor(() => ignoring(["ENOTEMPTY"], () => remove(folder) ?? true));
}

/**
 * Submits 25 jobs from each of 8 concurrent shells, which take turns among `users`, and waits for them all. With
 * `disturb`, that is called again and again meanwhile. Returns each shell's ids, and the jobs' own trace.
 */
export async function stress(users, disturb) {
  const [{ folder }] = users;
  writeFiles(folder, { trace: "" });
  outputOf(["chmod", "666", join(folder, "trace")]);
  const job = `echo "begin $JOBID" >>${folder}/trace; sleep 0.005; echo "end $JOBID" >>${folder}/trace`;
  const loop = 'for i in $(seq 25); do echo "$0" | "$@" job || exit; done';
  const submitters = Array.from({ length: 8 }, (_, at) => {
    const { program, env, cwd } = users[at % users.length];
    return start(["sh", "-c", loop, job, ...program], { env, cwd }).finished;
  });
  const trace = () => users[0].read("trace").split("\n").filter(Boolean);
  await waitFor(async () => (await disturb?.(), trace().length >= 400), 280_000);
  const ids = (await Promise.all(submitters)).map(({ stdout }) => stdout.trim().split("\n").map(Number));
  for (const user of users) user.job("--resume");
  await waitFor(() => users.every((user) => !user.runner()));
  return { ids, trace: trace() };
}

/** Kills the runner of one of the users now and then, and resumes the work. `count` tells how many died. */
export function runnerKiller(users) {
  const killer = async () => {
    const user = users[Math.floor(Math.random() * users.length)];
    await new Promise((resolve) => setTimeout(resolve, Math.random() * 150));
    const runner = user.runner();
    if (runner && ignoring(["ESRCH"], () => process.kill(runner.pid, "SIGKILL"))) killer.count++;
    await user.start(["job", "--resume"]).finished;
  };
  return Object.assign(killer, { count: 0 });
}

/** What is wrong with the result of `stress`: nothing, if ids are distinct and jobs ran once, alone and in order. */
export function stressFaults({ ids, trace }) {
  const order = trace.filter((line) => line.startsWith("begin")).map((line) => Number(line.slice(6)));
  const same = (a, b) => a.join() === b.join();
  return [
    new Set(ids.flat()).size !== 200 && "ids are not distinct",
    !same(order.toSorted(), ids.flat().toSorted()) && "not each job ran once",
    !same(trace, order.flatMap((id) => [`begin ${id}`, `end ${id}`])) && "jobs overlapped",
    !ids.every((own) => same(own, order.filter((id) => own.includes(id)))) && "a submitter's order was not kept",
  ].filter(Boolean);
}

/**
 * A spool for the current test, and two unprivileged users of it, each with a temporary home. `root` may set it
 * up. `prefix` is put before every command.
 */
export function sharedQueue(configuration = "", { prefix = [], env = {} } = {}) {
  const root = tempQueue(configuration, { program: [...prefix, OPSBOX], env });
  const { folder } = root;
  chmodSync(folder, 0o1777);
  // The checkout may be closed to other users.
  copyFileSync(OPSBOX, join(folder, "opsbox"));
  const [alice, bob] = [DAEMON, NOBODY].map((uid) => {
    const cwd = join(folder, `home-${uid}`);
    mkdirSync(cwd, 0o700);
    chownSync(cwd, uid, uid);
    const become = [...prefix, "setpriv", `--reuid=${uid}`, `--regid=${uid}`, "--clear-groups"];
    const user = new QueueUser(folder, { program: [...become, join(folder, "opsbox")], cwd, uid, env });
    return Object.assign(user, { shell: (line) => run([...become, "sh", "-c", line], { cwd: folder }) });
  });
  return { root, alice, bob };
}
