import { afterAll, afterEach, beforeAll, describe, expect, test } from "vitest";
import { processes } from "../../../core/platform/processes/mod.ts";
import { hasPeers, hasRoot } from "../../support/peers.ts";
import { sharedQueue, until } from "../../support/queue.ts";
import { startSlurm } from "../../support/slurm.ts";
import { waitFor } from "../../support/wait.ts";

describe.runIf(hasRoot() && hasPeers("slurmctld", "slurmd", "sbatch", "munged", "ip", "setpriv"))("on Slurm", () => {
  let slurm;
  beforeAll(async () => void (slurm = await startSlurm()));
  afterAll(() => slurm?.stop());
  afterEach(async () => {
    slurm.call("scancel", "--partition=compute");
    await waitFor(() => slurm.call("squeue", "-h") === "");
  });

  function mappedQueue(mapping = "compute") {
    const users = sharedQueue(`SLURM=default ${mapping}\nRUNNERGRACE=5`, slurm);
    users.root.job("--setup");
    return users;
  }

  test("jobs of two users run in order, one at a time, with logs, exit codes and accounting", async () => {
    const { root, alice, bob } = mappedQueue();
    const trace = (work) => `umask 0; echo begin $JOBID >>../trace; ${work}; echo end $JOBID >>../trace`;
    const first = alice.submit(`JOBTAG APOLLO; echo $SLURM_JOB_PARTITION $MINE $PWD; ${trace(until("../go"))}`, [], {
      env: { MINE: "own" },
    });
    const second = bob.submit(`${trace("id -u")}; exit 3`);
    const third = alice.submit(`JOBCOMPLETED 'test -f flag || ! touch flag'; ${trace(":")}`, ["-i", "0.1"]);
    await root.reach(first, "run");
    expect(slurm.call("squeue", "-h", "-S", "i", "-o", "%j %T")).toBe(
      `job-${first} RUNNING\njob-${second} PENDING\njob-${third} PENDING`,
    );
    expect(bob.json("-l").map(({ state }) => state)).toEqual(["run", "wait", "wait"]);
    expect(alice.json("-p", first).slurmState).toMatch(/^RUNNING /);
    root.touch("go");
    expect([first, second, third].map(bob.wait)).toEqual([0, 3, 0]);
    expect(root.read("trace")).toBe([first, second, third].map((id) => `begin ${id}\nend ${id}\n`).join(""));
    expect([alice.log(first), bob.log(second)]).toEqual([`compute own ${alice.cwd}\n`, `${bob.uid}\n`]);
    expect(bob.shell(`cat job/${first}/log`).code).toBe(1);
    expect(bob.job("-a").stdout).toMatch(/;daemon;APOLLO;done;0;.*;\d+\n.*;nobody;;failed;3;/);
  });

  test("slots count across users", async () => {
    const { root, alice, bob } = mappedQueue();
    alice.job("--slots", "2");
    const ids = [alice, bob, alice].map((user) => user.submit(until("../go")));
    for (const id of ids.slice(0, 2)) await root.reach(id, "run");
    expect(slurm.call("squeue", "-h", "-n", `job-${ids[2]}`, "-o", "%r")).toBe("JobHeldUser");
  });

  test("a job waits for its licence, and can be removed meanwhile", async () => {
    const { root, alice } = mappedQueue("compute --licenses=solver:1");
    alice.job("--slots", "2");
    const [first, second] = [alice.submit(until("../go")), alice.submit("echo ran")];
    await root.reach(first, "run");
    await waitFor(() => alice.json("-p", second).slurmState === "PENDING (Licenses)");
    expect(alice.state(second)).toBe("wait");
    expect(alice.job("-r", second).code).toBe(0);
    expect(slurm.call("squeue", "-h", "-o", "%j")).toBe(`job-${first}`);
    expect([alice.state(second), alice.log(second)]).toEqual(["removed", ""]);
  });

  test("stab, time-out and a plain scancel each end a job", async () => {
    const { root, alice } = mappedQueue();
    const stabbed = alice.submit("sleep 600 & echo $! >../pid; wait");
    const slow = alice.submit("sleep 600", ["--timeout", "1"]);
    const [cancelled, held] = [alice.submit("sleep 600"), alice.submit("true")];
    slurm.call("scancel", "-n", `job-${held}`);
    expect(alice.state(held)).toBe("removed");
    await waitFor(() => root.read("pid"));
    expect([alice.job("-s", stabbed).code, alice.job("-f", "-s", stabbed).code]).toEqual([5, 0]);
    expect(processes.identify(Number(root.read("pid")))).toBeUndefined();
    await root.reach(cancelled, "run");
    slurm.call("scancel", "-n", `job-${cancelled}`);
    expect([stabbed, slow, cancelled, held].map(alice.wait)).toEqual([143, 124, 143, 5]);
  });

  test("a job outlives its runner, and keeps its slot until then", async () => {
    const { root, alice, bob } = mappedQueue();
    const [first, second] = [alice.submit(`${until("../go")}; exit 4`), bob.submit("test -e ../go")];
    await root.reach(first, "run");
    await alice.killRunner();
    const last = alice.submit("true");
    await alice.killRunner();
    await waitFor(() => bob.json("-Q")[0].stalled.length > 0);
    expect(bob.state(second)).toBe("wait");
    root.touch("go");
    expect([bob.wait(second), bob.wait(first), alice.wait(last)]).toEqual([0, 4, 0]);
  });

  test("what sbatch refuses is not enqueued", () => {
    const { alice } = mappedQueue("absent");
    expect(alice.job("--", "true")).toMatchObject({ code: 5, stderr: expect.stringMatching(/invalid partition/i) });
    expect(alice.json("-l")).toEqual([]);
  });
});
