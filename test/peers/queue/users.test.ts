import { appendFileSync, statSync } from "node:fs";
import { join } from "@std/path";
import { describe, expect, test } from "vitest";
import { parseIdentity, processes } from "../../../core/platform/processes/mod.ts";
import { hasPeers, hasRoot } from "../../support/peers.ts";
import { runnerKiller, sharedQueue, stress, stressFaults, until } from "../../support/queue.ts";
import { waitFor } from "../../support/wait.ts";

function readyQueue(configuration) {
  const users = sharedQueue(configuration);
  expect(users.root.job("--setup").code).toBe(0);
  return users;
}

describe.runIf(hasRoot() && hasPeers("setpriv"))("two unprivileged users", () => {
  test("200 jobs from 8 submitters run once each, alone and in order", async () => {
    const { alice, bob } = readyQueue();
    expect(stressFaults(await stress([alice, bob]))).toEqual([]);
  });

  test("the same holds while their runners are killed", async () => {
    const { alice, bob } = readyQueue();
    const killer = runnerKiller([alice, bob]);
    expect(stressFaults(await stress([alice, bob], killer))).toEqual([]);
    expect(killer.count).toBeGreaterThan(3);
    expect(alice.json("-a").map(({ state }) => state)).toEqual(Array(200).fill("done"));
  });

  test("jobs run in order of submission, as their owners, and share the slots", async () => {
    const { root, alice, bob } = readyQueue();
    const ids = [alice, bob, bob, alice, bob].map((user, at) => user.submit(`id -u; ${until(`../go${at}`)}`));
    alice.job("--slots", "3");
    bob.job("--slots", "2");
    root.touch("go2");
    root.touch("go0");
    root.touch("go1");
    await root.reach(ids[4], "run");
    const started = root.json("-a").map((job) => job.started);
    expect(started).toEqual(started.toSorted());
    expect(alice.json("-Q")).toMatchObject([{ slots: 2, run: 2, ended: 3 }]);
    expect([alice.log(ids[0]), bob.log(ids[1])]).toEqual([`${alice.uid}\n`, `${bob.uid}\n`]);
  });

  test("neither can read, change, remove or stab the other's job", async () => {
    const { root, alice, bob } = readyQueue();
    const running = alice.submit(`echo hush-output; ${until("../go")} # hush`, [], { env: { TOKEN: "hush-value" } });
    const waiting = alice.submit("true # hush");
    await waitFor(() => root.read("job", running, "log"));
    for (
      const words of [["job", "-r", waiting], ["job", "-fs", running], ["job", "-c", running], [
        "joblog",
        "-j",
        running,
      ]]
    ) {
      expect(bob.run(words), words).toMatchObject({
        code: 5,
        stdout: "",
        stderr: expect.stringContaining("only its owner"),
      });
    }
    expect(bob.job("--execute", join(bob.spool, waiting)).stderr).toContain("no job of yours");
    const views = [["job", "-l"], ["job", "-a"], ["job", "-p", running], ["joblog", "-nq"], ["jobwatch", "--once"]];
    for (const view of views.map((words) => bob.outputOf(words))) {
      expect(view).toContain(running);
      expect(view).not.toContain("hush");
    }
    expect(root.read("job", running, "env")).toContain("hush-value");
    expect(bob.shell("grep -rs hush job").stdout).toBe("");
    expect(bob.shell(`find job/${waiting} job/.user.${alice.uid} -writable`).stdout).toBe("");
    expect(bob.shell(`mv job/${waiting} job/9`).code).toBe(1);
    expect(bob.json("--prune", "0")).toEqual({ pruned: [] });
    root.touch("go");
    expect(bob.wait(waiting)).toBe(0);
  });

  test("what one plants under the other's name is neither run nor believed", () => {
    const { root, alice, bob } = readyQueue();
    const real = alice.submit("true");
    const own = bob.submit("echo forged >>../trace", ["-q", "other"]);
    expect([alice.wait(real), bob.wait(own)]).toEqual([0, 0]);
    const planting = `cp -r job/${own} job/9; cd job/9; rm taken exit; echo wait >state; echo default >queue;
      cp ../${real}/user user; ln -sf ../${real}/env tag; cd ..; ln -s ${real} 8;
      echo '1;${real};default;failed;FORGED;0;;;;1;;' >>.user.${bob.uid}/ledger`;
    expect(bob.shell(planting).code).toBe(0);
    alice.job("--resume");
    expect(alice.wait(alice.submit("true"))).toBe(0);
    expect(root.read("trace")).toBe("forged\n");
    expect(alice.json("-l").map(({ state, tag }) => state + tag)).toEqual(["done", "done"]);
    expect(["8", "9"].map((id) => alice.job("-p", id).code)).toEqual([11, 11]);
  });

  test("a spool that one user made is refused to the other, until it is trusted or root takes it over", () => {
    const { root, alice, bob } = sharedQueue();
    expect(alice.wait(alice.submit("true"))).toBe(0);
    for (const user of [bob, root]) {
      expect(user.job("--", "true")).toMatchObject({ code: 11, stderr: expect.stringContaining("job --setup") });
    }
    expect(bob.job("--setup").code).toBe(5);
    appendFileSync(join(root.folder, "etc/job.cfg"), "SPOOLOWNER=daemon\n");
    expect(alice.shell(`mkdir job/.user.${bob.uid}`).code).toBe(0);
    expect(bob.job("--", "true")).toMatchObject({ code: 11, stderr: expect.stringContaining("someone else") });
    expect(root.job("--setup").stderr).toContain("was planted");
    expect(statSync(root.spool)).toMatchObject({ uid: 0, mode: 0o41777 });
    expect(bob.wait(bob.submit("true"))).toBe(0);
    expect(bob.json("-l").map(({ user }) => user)).toEqual(["daemon", "nobody"]);
  });

  test("a dead runner's job keeps its slot, and its waiting jobs keep their place only for a time", async () => {
    const { root, alice, bob } = readyQueue("RUNNERGRACE=3");
    const [running, stranded] = [alice.submit(until("../never")), alice.submit("true")];
    const next = bob.submit("true");
    await root.reach(running, "run");
    await alice.killRunner();
    await waitFor(() => bob.json("-Q")[0].stalled.includes("daemon"));
    expect([running, next].map(bob.state)).toEqual(["run", "wait"]);
    await processes.endTree(parseIdentity(root.read("job", running, "process")).pid, 0);
    expect(bob.wait(next)).toBe(0);
    expect([running, stranded].map(bob.state)).toEqual(["interrupted", "wait"]);
    alice.job("--resume");
    await root.reach(stranded, "done");
  });

  test("a suspended runner does not block the queue either", async () => {
    const { root, alice, bob } = readyQueue("RUNNERGRACE=3");
    const running = alice.submit(until("../go"));
    alice.submit("true");
    await root.reach(running, "run");
    process.kill(alice.runner().pid, "SIGSTOP");
    root.touch("go");
    expect(bob.wait(bob.submit("true", ["--after", running]))).toBe(0);
  });
});
