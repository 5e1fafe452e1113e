import { copyFileSync, linkSync, mkdirSync, readdirSync, statSync, symlinkSync } from "node:fs";
import { join } from "@std/path";
import { expect, test } from "vitest";
import { COMMAND_NAMES } from "../../../core/cli/suite.ts";
import { OPSBOX, outputOf, run, start, underDeno, underNode } from "../../support/program.ts";
import { QueueUser, tempQueue, until } from "../../support/queue.ts";
import { savedForms } from "../../support/saved_forms.ts";
import { writeFiles } from "../../support/temp.ts";
import { waitFor } from "../../support/wait.ts";

test("a job leaves the documented files, and only its id is printed", async () => {
  const queue = tempQueue();
  expect(queue.run(["job"], { input: "echo out; echo err >&2\n" })).toEqual({
    code: 0,
    stdout: "10001\n",
    stderr: "",
  });
  expect(queue.wait("last")).toBe(0);
  const documented = "cmd env state pid time.enqueue time.end time.run exec user cwd compl log version queue tag";
  expect(readdirSync(join(queue.spool, "10001"))).toEqual(expect.arrayContaining(documented.split(" ")));
  expect([queue.read("job/.seq"), queue.read(".job.last")]).toEqual(["10001\n", "10001\n"]);
  expect(queue.read("job/10001/state")).toBe("done\n");
  expect(queue.read("job/10001/log")).toBe("out\nerr\n");
  await waitFor(() => /\[10001\].*enqueued[^]*run[^]*done/.test(queue.read("job/job.log")));
  await waitFor(() => !queue.runner());
});

test.each([symlinkSync, linkSync])("~/.job.last follows each job, and is never written through a link (%#)", (link) => {
  const queue = tempQueue();
  writeFiles(queue.folder, { "others": "12345\n" });
  // Both kinds of link are as long as an id's line.
  link(link === linkSync ? join(queue.folder, "others") : "others", join(queue.folder, ".job.last"));
  for (const id of ["10001", "10002"]) expect([queue.submit("true"), queue.read(".job.last")]).toEqual([id, `${id}\n`]);
  expect(queue.read("others")).toBe("12345\n");
});

test("arguments arrive unchanged, also through job -c | job from another folder", () => {
  const queue = tempQueue();
  const words = ["", "a b", "it's", '"', "$HOME", "&&", "*", "-q", "--", "x\n.\ny", "cr\r\n", "\\", "größe", "--help"];
  const cwd = join(queue.folder, "it's $here");
  mkdirSync(cwd);
  const id = queue.submit("", ["--", "sh", "-c", 'pwd; printf "[%s]" "$@"', "sh", ...words], { cwd });
  const expected = `${cwd}\n${words.map((word) => `[${word}]`).join("")}`;
  expect(queue.log(id)).toBe(expected);
  expect(queue.log(queue.submit(queue.job("-c", "last").stdout))).toBe(expected);
});

test("each job has its own submitter's variables, folder and umask", () => {
  const queue = tempQueue();
  queue.submit(until("go"), [], { env: { FIRST: "of the runner" } });
  const ids = [["a", "077"], ["b", "002"]].map(([name, umask]) => {
    const cwd = join(queue.folder, name);
    mkdirSync(cwd);
    const env = { ...queue.env, [`ONLY_${name}`]: "one\\n\ntwo" };
    const input = 'echo "$FIRST|$ONLY_a|$ONLY_b|$PWD|$(umask)"';
    return outputOf(["sh", "-c", `umask ${umask}; exec "$0" job`, OPSBOX], { cwd, env, input }).trim();
  });
  queue.touch("go");
  expect(ids.map(queue.log)).toEqual([
    `|one\\n\ntwo||${queue.folder}/a|0077\n`,
    `||one\\n\ntwo|${queue.folder}/b|0002\n`,
  ]);
  const modes = (id) => ["", "state", "env", "log"].map((name) => statSync(join(queue.spool, id, name)).mode & 0o777);
  expect(ids.map(modes)).toEqual(Array(2).fill([0o755, 0o644, 0o600, 0o600]));
});

test("a job does not run elsewhere when its folder is gone", () => {
  const queue = tempQueue();
  const cwd = join(queue.folder, "brief");
  mkdirSync(cwd);
  queue.submit(`${until("go")}; rmdir brief`);
  const id = queue.submit("echo ran", [], { cwd });
  queue.touch("go");
  expect(queue.wait(id)).toBe(126);
  expect(queue.log(id)).toMatch(/brief.*\n$/);
});

test("a job completes when the submitting session is hung up and killed", async () => {
  const queue = tempQueue();
  const script = `echo '${until("go")}; echo survived' | "$0" job; kill -HUP 0; kill -KILL 0`;
  await start(["sh", "-c", script, OPSBOX], { cwd: queue.folder, env: queue.env, detached: true }).finished;
  queue.touch("go");
  await queue.reach("10001", "done");
  expect(queue.log("10001")).toBe("survived\n");
});

test("commands are read however they were saved", () => {
  const queue = tempQueue();
  for (const [form, input] of Object.entries(savedForms("if true; then\n  echo größe\nfi\n.\n"))) {
    expect(queue.log(queue.submit(input)), form).toBe("größe\n");
  }
});

test("a dot ends piped commands, but not inside a here-document", () => {
  const queue = tempQueue();
  const { stdout, stderr } = queue.run(["job"], { input: "cat <<END\n.\nEND\n.\necho never\n" });
  expect(stderr).toContain("the dot in line 4 ends the job");
  expect(queue.log(stdout.trim())).toBe(".\n");
});

test("the functions print headings and set the tag", () => {
  const queue = tempQueue();
  const id = queue.submit(
    "JOBTITLE a b; JOBSUBTITLE -c; JOBSUBSUBTITLE d; JOBBANNER Hi; JOBTAG A/b=1,-_.; JOBTAG 'x;y'",
  );
  expect(queue.log(id)).toMatch(/^### a b\n=== -c\n--- d\n\n# {3}# {2}###\n[^]*\nHi\n\nJOBTAG-ERROR: 'x;y' is no tag/);
  expect(queue.json("-p", id).tag).toBe("A/b=1,-_.");
});

test.each([
  ["an argument", 'JOBCOMPLETED "echo >>checks; test -f flag"'],
  ["stdin", "JOBCOMPLETED <<EOC\n echo >>checks\n if [ -f flag ]; then\n exit 0\n else\n exit 1\n fi\nEOC"],
])("JOBCOMPLETED with %s holds the slot until it succeeds", async (_, criterion) => {
  const queue = tempQueue();
  const first = queue.submit(`${criterion}\nexit 0\n`, ["-i", "0.05"]);
  const second = queue.submit("test -f flag");
  await waitFor(() => queue.read("checks")?.length > 3);
  expect([first, second].map(queue.state)).toEqual(["run", "wait"]);
  queue.touch("flag");
  expect([first, second].map(queue.wait)).toEqual([0, 0]);
});

test("a lone executable puts the suite on a job's PATH, after the home's own functions", () => {
  const { folder } = tempQueue();
  copyFileSync(OPSBOX, join(folder, "opsbox"));
  writeFiles(folder, { "lib/job/JOBTITLE": "#!/bin/sh\necho ours\n" });
  outputOf(["chmod", "+x", join(folder, "lib/job/JOBTITLE")]);
  const queue = new QueueUser(folder, { program: [join(folder, "opsbox")], env: { PATH: "/usr/bin:/bin" } });
  const found = COMMAND_NAMES.map((name) => `command -v ${name} >/dev/null || echo no ${name}`).join("\n");
  const id = queue.submit(`${found}\nJOBTITLE x; job -a | csv select STATE; job -- echo nested`);
  expect(queue.log(id)).toBe("ours\nSTATE\nrun\n10002\n");
  expect(queue.log("10002")).toBe("nested\n");
});

test.each([
  [["-h"], 4, ""],
  [["-V"], 6, ""],
  [["sleep", "1"], 4, "put -- before"],
  [["--"], 4, "a command must follow"],
  [["-l", "-a"], 4, "-a does not go with -l"],
  [["-f"], 4, "-f does not go with"],
  [["-q", "../x"], 4, "no queue name"],
  [["-p", "../x"], 4, "no job id"],
  [["--timeout", "soon"], 4, "--timeout takes a duration"],
  [["--slots", "0"], 4, "at least 1"],
  [["--slots", "2", "--timeout", "5"], 4, "enqueues nothing"],
  [[], 5, "no commands"],
  [["-p", "7"], 5, "no job 7"],
  [["-r", "last"], 5, "not enqueued any"],
  [["--after", "7", "--", "true"], 5, "no job 7"],
  [["--shell", "cmd", "--", "dir"], 5, "this system has no cmd"],
])("job %j exits with %i", (words, code, message) => {
  const queue = tempQueue();
  expect(queue.job(...words)).toMatchObject({ code, stderr: expect.stringContaining(message) });
  expect(queue.read("job/10001/state")).toBeUndefined();
});

test("endless or binary input is refused", () => {
  const queue = tempQueue();
  expect(run(["sh", "-c", 'yes | "$0" job', OPSBOX], { env: queue.env }).stderr).toContain("16 MiB");
  expect(queue.run(["job"], { input: "\x7fELF\x02\x01\x01\0\0\0\0" }).stderr).toContain("binary");
});

test.each([["Deno", underDeno], ["Node", underNode]])("the bundles run a job under %s", (_, under) => {
  const { env, cwd } = tempQueue();
  expect(under("job", [], { env, cwd, input: "JOBTAG T; echo ran; exit 3" }).stdout).toBe("10001\n");
  expect(under("job", ["--wait", "last"], { env }).code).toBe(3);
  expect(under("joblog", ["-j", "last"], { env }).stdout).toBe("ran\n");
  expect(under("jobwatch", ["--once"], { env }).stdout).toMatch(/10001 .* failed/);
  const input = under("job", ["-a"], { env }).stdout;
  expect(under("csv", ["select", "TAG"], { input }).stdout).toBe("TAG\nT\n");
});
