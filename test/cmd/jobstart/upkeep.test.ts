import { chmodSync, readdirSync, statSync, symlinkSync } from "node:fs";
import { expect, test } from "vitest";
import { userName } from "../../../core/platform/user.ts";
import { configuration } from "../../support/jobs.ts";
import { HOLD, jobsHome } from "../../support/jobs_home.ts";
import { linkCommands, run } from "../../support/program.ts";

const ARMS = "A) echo a ;;\nB) echo b ;;";

test("disable and lock are independent levels", () => {
  const { jobstart, results, json, log } = jobsHome(ARMS);
  jobstart("disable", "A");
  expect(jobstart("A", "B")).toMatchObject({ code: 0, stdout: "b\n" });
  jobstart("lock", "A");
  expect(jobstart("enable", "A").stderr).toBe("jobstart-INFO: A is enabled, but still locked\n");
  expect(jobstart("A")).toMatchObject({ code: 98, stdout: "" });
  expect(json("list")[0]).toMatchObject({ job: "A", active: false, disabled: false, locked: true });
  jobstart("unlock", "A");
  jobstart("A");
  expect(results()).toEqual(["A disabled", "B ok", "A locked", "A ok"]);
  expect(log()).toContain(`jobstart-INFO: ${userName()} locked A\n`);
});

test.each([["disable", "enable", "unlock"], ["lock", "unlock", "enable"]])(
  "%s all covers later jobs too, and single jobs can be let through",
  (off, on, otherLevel) => {
    const { jobstart, write } = jobsHome(ARMS);
    jobstart(off, "all");
    write({ "etc/jobstart.cfg": configuration(`${ARMS}\nC) echo c ;;`) });
    jobstart(otherLevel, "all");
    jobstart(on, "B");
    expect(jobstart("A", "B", "C").stdout).toBe("b\n");
    jobstart(on, "all");
    expect(jobstart("A", "B", "C").stdout).toBe("a\nb\nc\n");
  },
);

test("a mistyped name switches nothing", () => {
  const { jobstart } = jobsHome(ARMS);
  expect(jobstart("disable", "A", "TYPO").code).toBe(3);
  expect(jobstart("A").stdout).toBe("a\n");
});

test("simultaneous switches are all kept", async () => {
  const { start, read } = jobsHome("J?) true ;;");
  const names = ["J1", "J2", "J3", "J4", "J5"];
  await Promise.all(names.map((name) => start("disable", name).finished));
  expect(read("var/jobstart.disabled").match(/^J.$/gm).sort()).toEqual(names);
});

test("a job that is disabled while its sequence runs is skipped", async () => {
  const { start, held, release, jobstart, results } = jobsHome(`A) ${HOLD} ;;\nB) true ;;`);
  const { finished } = start("A", "B");
  await held();
  jobstart("disable", "B");
  release();
  await finished;
  expect(results()).toEqual(["A ok", "B disabled"]);
});

test("print shows an arm as written", () => {
  const arm = "  B) # second\n    case $1 in x) echo ';;' ;; esac\n    ;;";
  const { jobstart } = jobsHome(`A) true ;;\n${arm}\nC) true ;;`);
  expect(jobstart("print", "B")).toEqual({ code: 0, stdout: `${arm}\n`, stderr: "" });
  expect(jobstart("print", "x").code).toBe(3);
});

test("fun lists the functions of the library", () => {
  const library = "# greet who [how] -- say hello\ngreet() { :; }\nfunction bare {\n:\n}\n# gone -- no such function\n";
  expect(jobsHome(ARMS, { files: { "etc/jobstart.lib": library } }).json("fun")).toEqual([
    { name: "bare", arguments: "", description: "" },
    { name: "greet", arguments: "who [how]", description: "say hello" },
  ]);
});

const editWith = (call, EDITOR) => call(["-e"], { env: { VISUAL: "", EDITOR } });

test("-e creates a sound skeleton, whose example runs once it is uncommented", () => {
  const { call, jobstart, read, write } = jobsHome();
  expect(editWith(call, "true")).toMatchObject({ code: 0, stderr: expect.stringMatching(/^[^\n]*defines 0 jobs\n$/) });
  write({ "etc/jobstart.cfg": read("etc/jobstart.cfg").replace(/^# (?=DISK_USAGE| {4})/gm, "") });
  expect(jobstart("DISK_USAGE")).toMatchObject({ stdout: "", stderr: expect.not.stringContaining("jobstart-WARNING") });
  expect(jobstart("runs").stdout).toContain("DISK_USAGE");
});

test("-e saves a version first, with the same permissions, and reports a syntax error", () => {
  const { call, read, path } = jobsHome(ARMS);
  const before = read("etc/jobstart.cfg");
  chmodSync(path("etc/jobstart.cfg"), 0o600);
  editWith(call, "true");
  const { code, stderr } = editWith(call, "echo done >>");
  const versions = readdirSync(path("var/versions")).map((name) => `var/versions/${name}`);
  expect(versions.map(read)).toEqual([before]);
  expect(statSync(path(versions[0])).mode & 0o777).toBe(0o600);
  expect(code).toBe(2);
  expect(stderr).toContain(`${path("etc/jobstart.cfg")}:6: `);
  expect(stderr).toContain(path(versions[0]));
});

test("-e reports an editor that fails", () => {
  const { code, stderr } = editWith(jobsHome(ARMS).call, "false");
  expect([code, stderr]).toEqual([1, "jobstart-ERROR: the editor 'false' exited with 1\n"]);
});

test("a link of another name is an instance with the files that the manual lists", () => {
  const { path, read, options } = jobsHome(ARMS, {
    crontab: "0 1 * * * jobrun A\n0 2 * * * /opt/app/bin/jobctl A\n",
    env: { OPSBOX_HOME: "" },
    files: {
      "app/etc/jobctl.cfg": configuration("A) own ;;\nB) : ;;", "JOBRUN_SYSTEM=localhost"),
      "app/etc/jobctl.lib": "own() { echo app; }",
      "app/bin/.keep": "",
    },
  });
  linkCommands(path("bin"), ["jobstart", "jobrun"]);
  symlinkSync(path("bin/jobstart"), path("app/bin/jobctl"));
  const jobctl = (...words) => run([path("app/bin/jobctl"), ...words], options());
  expect(jobctl("A")).toEqual({ code: 0, stdout: "app\n", stderr: "" });
  expect(jobctl("disable", "A").stderr).toBe("jobctl-INFO: A is disabled\n");
  jobctl("lock", "B");
  expect(JSON.parse(jobctl("-l", "--json", " A ").stdout)).toMatchObject([{ hour: "2", queue: "Q01-J01" }]);
  expect(JSON.parse(jobctl("runs", "--json").stdout)).toHaveLength(1);
  expect(read("app/log/jobctl.log")).toContain("jobctl-OUT: A| app\n");
  expect([read("app/var/jobctl.disabled"), read("app/var/jobctl.locked")].join("")).toMatch(/\nA\n.*\nB\n$/);
  expect(readdirSync(path("var/cache/jobstart"))).toEqual(["jobctl.cache"]);

  expect(run(["jobrun", "A"], options()).stdout).toBe("a\n");
  expect(read("var/log/jobstart.log").match(/-END: /g)).toHaveLength(1);
});

test("a hub that is no plain host name is refused", () => {
  const { code, stderr } = jobsHome(ARMS, { header: 'JOBSTART_SYSTEM="two words"' }).jobstart("A");
  expect(code).toBe(1);
  expect(stderr).toContain("jobstart.cfg:1: JOBSTART_SYSTEM must be HOST or USER@HOST");
});
