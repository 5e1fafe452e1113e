import { chmodSync, readdirSync, statSync, symlinkSync } from "node:fs";
import { describe, expect, onTestFinished, test } from "vitest";
import { configuration } from "../../support/jobs.ts";
import { HOLD, jobsHome } from "../../support/jobs_home.ts";
import { hasPeers, hasRoot } from "../../support/peers.ts";
import { OPSBOX, run, start } from "../../support/program.ts";
import { startSshd } from "../../support/sshd.ts";
import { waitFor } from "../../support/wait.ts";

const ON_HUB = 'JOBSTART_SYSTEM="root@hub"';

/** A home behind a real sshd, and one here whose ssh reaches it under every name. */
async function twoHomes(remoteArms, localArms, header = ON_HUB) {
  const remote = jobsHome(remoteArms, { header });
  const sshd = await startSshd({ OPSBOX_HOME: remote.home });
  onTestFinished(() => sshd.stop());
  const local = jobsHome(localArms, { header, env: { PATH: `${sshd.bin}:${process.env.PATH}` } });
  return { remote, local };
}

describe.runIf(hasPeers("ssh", "sshd", "unshare") && hasRoot())("through OpenSSH", () => {
  test("a job runs on the hub and is logged there, with its input, output and exit code intact", async () => {
    const { remote, local } = await twoHomes("A) cat; printf '\\377\\r\\n'; echo err >&2; exit 42 ;;", "A) true ;;");
    expect(local.call(["A"], { input: "in\n", encoding: "latin1" })).toEqual({
      code: 42,
      stdout: "in\n\xff\r\n",
      stderr: "err\njobstart-ERROR: A failed with exit code 42\n",
    });
    expect(remote.log()).toContain("ERR: A| err");
    expect(local.read("var/log/jobstart.log")).toBeUndefined();
    expect(local.results()).toEqual(["A failed"]);
    expect(local.json("--local", "runs")).toEqual([]);
  });

  test("arguments and options arrive unchanged", async () => {
    const { remote, local } = await twoHomes('A) # it\'s "$5" && more\n sleep 600 ;;\nB) ;;', "");
    expect(local.json("list", `it's "\\$5" && (more|less)$`)).toMatchObject([{ job: "A" }]);
    for (const name of ["", "two  words", "$HOME && 'x'", "-x"]) {
      expect(local.jobstart("--", name)).toMatchObject({
        code: 3,
        stderr: expect.stringContaining(`job '${name}' is`),
      });
    }
    expect(local.jobstart("-q", "--timeout=0.1", "A").code).toBe(124);
    local.jobstart("lock", "B");
    expect(remote.jobstart("--local", "B").code).toBe(98);
  });

  test("another user on this host is a hub too, and this user is not", async () => {
    const { local } = await twoHomes("A) echo remote ;;", "A) echo local ;;", "JOBSTART_SYSTEM=root@localhost");
    expect(local.jobstart("A").stdout).toBe("local\n");
    const asNobody = ["unshare", "--map-user=65534", OPSBOX, "jobstart", "A"];
    expect(run(asNobody, local.options())).toEqual({ code: 0, stdout: "remote\n", stderr: "" });
  });

  test("an instance goes to its own JOBRUN_SYSTEM", async () => {
    const { local } = await twoHomes("", "", "");
    const arms = 'A) echo "${SSH_CONNECTION%% *}" ;;';
    local.write({ "etc/jobctl.cfg": configuration(arms, "JOBRUN_SYSTEM=hub") });
    symlinkSync(OPSBOX, local.path("bin/jobctl"));
    const { stdout } = run([local.path("bin/jobctl"), "A"], local.options({ env: { SSH_CONNECTION: "" } }));
    expect(stdout).toBe("127.0.0.1\n");
    expect(local.read("log/jobctl.log")).toContain("jobctl-END: A");
  });

  test("the jobs complete when the connection ends", async () => {
    const { remote, local } = await twoHomes(`A) cd "$OPSBOX_HOME"; ${HOLD}; seq 100000 ;;\nB) echo b ;;`, "");
    const { child, finished } = start([OPSBOX, "jobstart", "A", "B"], local.options({ detached: true }));
    await remote.held();
    process.kill(-child.pid, "SIGKILL");
    await finished;
    remote.release();
    await waitFor(() => remote.log().includes("END: B"));
    expect(remote.json("--local", "runs").map(({ result }) => result)).toEqual(["ok", "ok"]);
  });

  test("a hub that refuses gives 255, and the job does not run here instead", async () => {
    const { local } = await twoHomes("", "A) echo local ;;", "JOBSTART_SYSTEM=no-such-user@hub");
    expect(local.jobstart("A")).toMatchObject({
      code: 255,
      stdout: "",
      stderr: expect.stringContaining("not be reached"),
    });
  });

  test("distribute replaces the files whole, keeps a version, and reports each host", async () => {
    const { remote, local } = await twoHomes("OLD) ;;", "NEW) hello ;;", "JOBSTART_HOSTS=web1");
    local.write({ "etc/jobstart.lib": "hello() { echo hello; }\n" });
    const path = remote.path("etc/jobstart.cfg");
    chmodSync(path, 0o600);
    const [old, { ino }] = [remote.read("etc/jobstart.cfg"), statSync(path)];

    const { code, stdout } = local.jobstart("distribute", "--json", "no-such-user@web2,web1");
    expect([code, JSON.parse(stdout)]).toEqual([1, [
      { host: "no-such-user@web2", result: "failed", detail: expect.stringContaining("Permission denied") },
      { host: "web1", result: "ok", detail: expect.stringContaining(path) },
    ]]);
    expect(remote.jobstart("NEW").stdout).toBe("hello\n");
    expect([statSync(path).ino === ino, statSync(path).mode & 0o777]).toEqual([false, 0o600]);
    expect(readdirSync(remote.path("var/versions")).map((name) => remote.read(`var/versions/${name}`))).toEqual([old]);
    expect(local.jobstart("distribute")).toMatchObject({
      code: 0,
      stdout: expect.stringMatching(/web1 +ok +unchanged/),
    });
  });

  test("neither a faulty configuration nor half a transfer changes a host", async () => {
    const { remote, local } = await twoHomes("OLD) ;;", "NEW) fi ;;", "");
    expect(local.jobstart("distribute", "web1").code).toBe(2);
    const cut = remote.call(["receive-configuration"], { input: '{"version":1,"files":{"config":{"base64":"QQ' });
    expect(cut).toMatchObject({ code: 1, stderr: expect.stringContaining("nothing was changed") });
    expect(remote.jobstart("OLD").code).toBe(0);
  });
});
