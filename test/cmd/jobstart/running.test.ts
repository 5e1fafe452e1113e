import { Buffer } from "node:buffer";
import { readdirSync, statSync, writeFileSync } from "node:fs";
import { expect, test } from "vitest";
import { configuration } from "../../support/jobs.ts";
import { HOLD, jobsHome } from "../../support/jobs_home.ts";
import { OPSBOX, run, underDeno, underNode } from "../../support/program.ts";
import { savedForms } from "../../support/saved_forms.ts";
import { waitFor } from "../../support/wait.ts";

test("a sequence goes on after 0 and 98, and stops at any other exit code", () => {
  const { jobstart, results } = jobsHome("A) echo a ;;\nB) exit 98 ;;\nC) echo c >&2; exit 7 ;;\nD) echo d ;;");
  expect(jobstart("A", "B", "C", "D")).toEqual({
    code: 7,
    stdout: "a\n",
    stderr: "c\njobstart-ERROR: C failed with exit code 7\njobstart-WARNING: not started: D\n",
  });
  expect(results()).toEqual(["A ok", "B ok", "C failed"]);
});

test.each([
  ["the last command", "true; (exit 6)", 6],
  ["set_exitcode over the last command", "set_exitcode 0; false", 0],
  ["the last set_exitcode", "set_exitcode 4; set_exitcode 5; true", 5],
  ["set_exitcode in a pipeline", "echo | while read x; do set_exitcode 9; done", 9],
  ["set_exitcode before a plain exit", "set_exitcode 8; exit 0", 8],
  ["a failing exit after set_exitcode", "set_exitcode 0; exit 3", 3],
  ["set -e", "set -e; false; echo never", 1],
  ["a signal", "kill -TERM $$", 143],
  ["1 for an impossible set_exitcode", "set_exitcode 256", 1],
])("the exit code is %s", (_, body, code) => {
  const { jobstart, json } = jobsHome(`A) ${body} ;;`);
  expect(jobstart("A")).toMatchObject({ code, stdout: "" });
  expect(json("runs")[0].exitCode).toBe(code);
});

test("an exit code does not carry over to the next job", () => {
  expect(jobsHome("A) set_exitcode 98 ;;\nB) true ;;").jobstart("A", "B").code).toBe(0);
});

test("a job gets its variables, the functions, and the caller's environment, input, folder and umask", () => {
  const { home, options, json } = jobsHome(
    'A) above; below "$JOBNAME $TODAY"; cd "$REPORTDIR" && pwd; cd "$OLDPWD"; pwd; umask; cat; echo "[$ODD]" ;;',
    {
      header: "jobstart_grace=90\nabove() { echo $jobstart_grace; }",
      files: { "etc/jobstart.lib": 'below() { echo "$1"; }' },
    },
  );
  const ODD = `'a'  "b" $c && d`;
  const { stdout } = run(["sh", "-c", 'umask 027; "$0" jobrun A', OPSBOX], options({ input: "typed\n", env: { ODD } }));
  const day = json("runs")[0].start.slice(0, 10);
  expect(stdout).toBe(`90\nA ${day}\n${home}/var/report\n${home}\n0027\ntyped\n[${ODD}]\n`);
});

test("a job can write to /dev/stderr, and its pipelines end as at a prompt", () => {
  const { jobstart } = jobsHome("A) echo e >/dev/stderr; yes | head -n 1 ;;");
  expect(jobstart("A")).toEqual({ code: 0, stdout: "y\n", stderr: "e\n" });
});

test("arms with their own case, here-documents and quoted ;; run as written", () => {
  const { jobstart, json } = jobsHome(
    `A) # first\n case x in\n B) echo no ;;\n x) echo 'a;;' ;;\n esac\n cat <<'END'\n;;\nC) it's\nEND\n ;;\nD) echo d`,
  );
  expect(jobstart("A", "D").stdout).toBe("a;;\n;;\nC) it's\nd\n");
  expect(json("list").map(({ job }) => job)).toEqual(["A", "D"]);
});

test.each([
  ["another job", { "etc/jobstart.cfg": configuration("A) touch ran ;;\nB) if true; then ;;") }, "jobstart.cfg:4:"],
  ["a quote", { "etc/jobstart.cfg": configuration('A) touch ran ;;\nB) echo "x ;;') }, "jobstart.cfg:4:"],
  ["a setting", { "etc/jobstart.cfg": configuration("A) touch ran ;;", "JOBSTART_TIMEOUT=soon") }, "jobstart.cfg:1:"],
  ["the library", { "etc/jobstart.lib": "touch ran\nfi\n" }, "jobstart.lib:2:"],
])("a syntax error in %s gives exit 2 and runs nothing, also after a good run", (_, files, place) => {
  const { jobstart, write, read, path, results, json } = jobsHome("A) true ;;");
  jobstart("A");
  write(files);
  for (let round = 0; round < 2; round++) {
    expect(jobstart("A")).toMatchObject({ code: 2, stderr: expect.stringContaining(path(`etc/${place}`)) });
  }
  expect(read("ran")).toBeUndefined();
  expect(results()).toEqual(["A ok", "A syntax", "A syntax"]);
  expect(json("stats")).toMatchObject([{ count: 1, failures: 0 }]);
});

test("an undefined name is an error with a suggestion, and no run", () => {
  const { jobstart, results } = jobsHome("BACKUP) true ;;\n*) touch fallback ;;");
  const { code, stderr } = jobstart("BACKPU", "BACKUP");
  expect(code).toBe(3);
  expect(stderr).toMatch(/job 'BACKPU' is not defined in .*jobstart.cfg; did you mean 'BACKUP'\?/);
  for (const name of ["", "*", "../x", "$(id)", "A\nB"]) expect(jobstart(name).code).toBe(3);
  expect(results()).toEqual([]);
});

test("without a configuration, the error says how to make one", () => {
  expect(jobsHome().jobstart("A")).toMatchObject({ code: 3, stderr: expect.stringContaining("'jobstart -e' creates") });
});

test("a job with the name of a command is pointed out, and runs after --", () => {
  const { jobstart } = jobsHome("stats) echo job ;;");
  expect(jobstart("stats").stderr).toContain("'jobstart -- stats' starts the job");
  expect(jobstart("--", "stats")).toEqual({ code: 0, stdout: "job\n", stderr: "" });
});

test("an edit in place affects neither the running job nor the rest of its sequence", async () => {
  const { start, held, release, path } = jobsHome(`A) ${HOLD}\n${"# filler\n".repeat(5000)}say a ;;\nB) say b ;;`, {
    files: { "etc/jobstart.lib": 'say() { echo "$1"; }' },
  });
  const sequence = start("A", "B");
  await held();
  for (const name of ["cfg", "lib"]) writeFileSync(path(`etc/jobstart.${name}`), "echo edited\n".repeat(9000));
  release();
  expect(await sequence.finished).toEqual({ code: 0, stdout: "a\nb\n", stderr: "" });
});

test("output is logged while the job runs, and stderr apart from stdout", async () => {
  const { start, held, release, log, results, path } = jobsHome(`A) echo out; echo err >&2; ${HOLD}; printf end ;;`);
  const job = start("A");
  await held();
  await waitFor(() => log().includes("jobstart-OUT: A| out\n") && log().includes("jobstart-ERR: A| err\n"));
  expect(results()).toEqual(["A running"]);
  release();
  await job.finished;
  expect(log()).toMatch(/\n\d{4}-\d\d-\d\d \d\d:\d\d:\d\d \[\w+\] jobstart-OUT: A\| end\n.*jobstart-END: A /);
  expect(statSync(path("var/log/jobstart.log")).mode & 0o007).toBe(0);
});

test("concurrent jobs never mix their lines, although they write them in pieces", async () => {
  const loop = 'i=0; while [ $i -lt 1500 ]; do i=$((i+1)); printf "$JOBNAME "; printf "$i "; echo $JOBNAME; done';
  const { start, held, release, log } = jobsHome(`J?) ${HOLD}; ${loop} ;;`);
  const names = ["J1", "J2", "J3"];
  const jobs = names.map((name) => start(name));
  await held(names.length);
  release();
  await Promise.all(jobs.map(({ finished }) => finished));
  for (const name of names) {
    const lines = [...log().matchAll(new RegExp(`^\\S+ \\S+ \\S+ jobstart-OUT: ${name}\\| (.*)$`, "gm"))];
    expect(lines.map(([, text]) => text)).toEqual(Array.from({ length: 1500 }, (_, at) => `${name} ${at + 1} ${name}`));
  }
});

test("output that repeats run records is not taken for them", () => {
  const { jobstart, results } = jobsHome(
    "A) true ;;\nB) sed 's/ A / X /' var/log/jobstart.log >copy; cat copy; tr '\\n' '\\r' <copy; cat copy >&2 ;;",
  );
  expect(jobstart("A", "B").stdout).toContain("jobstart-END: X v=1");
  expect(results()).toEqual(["A ok", "B ok"]);
});

test("binary output reaches the caller unchanged, and the log harmlessly", () => {
  const { call, log } = jobsHome("A) printf '\\033[2J\\000\\377\\n' ;;");
  expect([...call(["A"], { encoding: "buffer" }).stdout]).toEqual([27, 91, 50, 74, 0, 255, 10]);
  expect(log()).toContain("A| \\x1b[2J\\x00");
});

test("--quiet prints only the output of a job that fails, and logs all", () => {
  const { jobstart, log } = jobsHome("A) echo fine; echo noise >&2 ;;\nB) echo why >&2; exit 5 ;;\nC) : ;;");
  jobstart("disable", "C");
  expect(jobstart("--quiet", "C", "A")).toEqual({ code: 0, stdout: "", stderr: "" });
  expect(jobstart("-q", "A", "B")).toEqual({
    code: 5,
    stdout: "why\n",
    stderr: "jobstart-ERROR: B failed with exit code 5\n",
  });
  expect(log().match(/A\| fine/g)).toHaveLength(2);
});

test("a job runs although the result of the syntax check cannot be kept", () => {
  const { jobstart } = jobsHome("A) echo ran ;;", { files: { "var/run/jobstart/checked/x": "" } });
  expect(jobstart("A")).toMatchObject({ code: 0, stdout: "ran\n" });
});

test("a log that cannot be written is a warning, and the job runs", () => {
  const { jobstart } = jobsHome("A) echo ran ;;", { files: { "var/log/jobstart.log/x": "" } });
  expect(jobstart("A")).toMatchObject({ code: 0, stdout: "ran\n", stderr: expect.stringContaining("is incomplete") });
});

test("running a job neither touches the index nor leaves a workspace behind", () => {
  const { jobstart, path } = jobsHome("A) true ;;");
  jobstart("A");
  expect(readdirSync(path("var")).sort()).toEqual(["log", "report", "run"]);
  expect(readdirSync(path("var/run/jobstart"))).toEqual(["checked"]);
});

const SAMPLE = configuration("A) # café\n  cat <<END\n$WORD\nEND\n  say \\\n  two ;;", "WORD=größe");
test.each(Object.keys(savedForms("")))("files saved as %s run like clean ones", (form) => {
  const files = {
    "etc/jobstart.cfg": savedForms(SAMPLE)[form],
    "etc/jobstart.lib": savedForms('say() {\n  echo "ü $1"\n}\n')[form],
    "var/jobstart.disabled": savedForms("# by hand\nall\n!A\n")[form],
  };
  expect(jobsHome(undefined, { files }).jobstart("A")).toEqual({ code: 0, stdout: "größe\nü two\n", stderr: "" });
});

test("a Latin-1 byte in a comment leaves the UTF-8 of the jobs as it is", () => {
  const mixed = Buffer.concat([Buffer.from("# caf\xe9\n", "latin1"), Buffer.from(configuration("A) echo größe ;;"))]);
  expect(jobsHome(undefined, { files: { "etc/jobstart.cfg": mixed } }).jobstart("A").stdout).toBe("größe\n");
});

test.each([["Deno", underDeno], ["Node", underNode]])("the bundle runs jobs and queries under %s", (_, under) => {
  const { options } = jobsHome("A) echo a ;;\nB) echo b >/dev/stderr; exit 3 ;;", { crontab: "@daily jobrun A\n" });
  expect(under("jobstart", ["A", "B"], options())).toMatchObject({
    code: 3,
    stdout: "a\n",
    stderr: expect.stringMatching(/^b\n/),
  });
  const { code, stdout } = under("jobstart", ["check", "--json", "failed"], options());
  expect([code, JSON.parse(stdout)]).toMatchObject([1, [{ job: "B", detail: "exit code 3" }]]);
});

test.each([[[]], [["--timeout", "soon", "A"]], [["--json", "A"]], [["-e", "A"]], [["-l", "-e"]], [["enable"]]])(
  "%j is wrong usage",
  (words) => expect(jobsHome("A) true ;;").call(words)).toMatchObject({ code: 4, stdout: "" }),
);
