import * as fs from "node:fs";
import { gunzipSync } from "node:zlib";
import { join } from "@std/path";
import { expect, onTestFinished, test } from "vitest";
import { asText, DaemonHome, numbered } from "../support/daemon.ts";
import { DIST, opsbox, underDeno } from "../support/program.ts";
import { waitFor } from "../support/wait.ts";

test("usage, version and a missing configuration have their exit codes", () => {
  const home = new DaemonHome();
  const codes = [["-h"], [], ["-a", "fly"], ["-V"]].map((args) => opsbox(["lgcheckd", ...args], home.options).code);
  expect(codes).toEqual([4, 4, 4, 5]);
  fs.unlinkSync(home.layout.config);
  expect(home.try("start")).toMatchObject({ code: 1, stderr: expect.stringContaining("-a init") });
});

test("logcheckd.cfg serves when lgcheckd.cfg is missing, and only the latter's unknown keys get a warning", async () => {
  const text = "INTERVAL=5\nlogs/app.log;levels;";
  const home = new DaemonHome(text, { "etc/logcheckd.cfg": text, "logs/app.log": "ERROR\n" });
  expect(home.try("defined").stderr).toContain("lgcheckd.cfg:1: unknown setting 'INTERVAL'");
  fs.unlinkSync(home.layout.config);
  expect(home.try("once")).toEqual({ code: 0, stdout: "", stderr: "" });
  expect(await home.counts()).toEqual({ HIGH: 1 });
});

test("the daemon starts in the background, once, finds a file that appears, and stops", async () => {
  const home = new DaemonHome();
  onTestFinished(() => home.try("stop"));
  expect([home.try("status").code, home.try("refresh").code]).toEqual([15, 15]);
  const starts = await Promise.all([home.tryAside("start"), home.tryAside("start")]);
  expect(starts.map(({ code }) => code).sort()).toEqual([0, 14]);
  expect(home.try("status")).toMatchObject({
    code: 14,
    stderr: "lgcheckd-INFO: daemon is running, collection is 'enabled', interfacestart is 'enabled'.\n",
  });
  home.append(["ERROR 1", "other"]);
  await home.awaitCollected(1);
  expect(home.do("monitored")).toMatch(/app\.log +levels +ok +1 +2 +1 /);
  home.do("stop");
  expect([home.try("status").code, fs.statSync(home.layout.journal).size]).toEqual([15, 0]);
  expect(home.text("var/log/lgcheckd.log")).toMatch(/daemon started.*\n.*daemon stopped\n$/);
});

test("in the foreground, SIGHUP refreshes and SIGTERM ends it cleanly", async () => {
  const home = new DaemonHome(undefined, { "logs/other.log": "ERROR 1\n" });
  const { child, finished } = await home.run();
  home.append(["logs/other.log;levels;"], "etc/lgcheckd.cfg");
  child.kill("SIGHUP");
  await home.awaitCollected(1);
  child.kill("SIGTERM");
  expect([(await finished).code, fs.statSync(home.layout.journal).size]).toEqual([0, 0]);
});

test("changed patterns and lines come into force by themselves, and broken ones do not", async () => {
  const home = new DaemonHome("REFRESH_INTERVAL=0.3\nlogs/*.log;levels;");
  const { output } = await home.run();
  home.append(["[HIGH]", "ALARM", "a(b"], "var/logcheckd/pattern/levels");
  await waitFor(() => output.stderr.includes("levels:9: "));
  home.append(["ALARM unseen", "ERROR 1"]);
  await home.awaitCollected(1);
  home.append(["[HIGH]", "ALARM"], "next");
  fs.renameSync(home.path("next"), home.path("var/logcheckd/pattern/levels"));
  await waitFor(() => output.stderr.includes("sound again"));
  home.append(["ERROR unseen", "ALARM 2"]);
  expect(await home.awaitCollected(2)).toEqual(["ERROR 1", "ALARM 2"]);
  expect(home.text("var/log/lgcheckd.log").match(/levels:9: /g)).toHaveLength(1);
});

test("a wrong setting is named, and keeps a daemon from starting but not from stopping", async () => {
  const home = new DaemonHome();
  const { finished } = await home.run();
  home.append(["COLLECT=maybe"], "etc/lgcheckd.cfg");
  home.do("stop");
  expect((await finished).code).toBe(0);
  expect(home.try("start")).toMatchObject({ code: 2, stderr: expect.stringContaining("cfg:2: COLLECT must be True") });
});

test("a bad line is named and the others are read; with no good line there is no daemon", async () => {
  const home = new DaemonHome("logs/app.log;levels;\nlogs/x.log;absent;", { "logs/app.log": "ERROR\n" });
  expect(home.try("once")).toMatchObject({
    code: 2,
    stderr: expect.stringContaining("cfg:2: no pattern file 'absent'"),
  });
  expect(await home.counts()).toEqual({ HIGH: 1 });
  home.write({ "etc/lgcheckd.cfg": "logs/x.log;absent;" });
  expect([home.try("start").code, home.try("status").code]).toEqual([2, 15]);
});

test.each([["running", true], ["stopped", false]])(
  "switches, once, report and reset work with the daemon %s",
  async (_, runs) => {
    const home = new DaemonHome(undefined, { "logs/app.log": "" });
    if (runs) await home.run();
    for (const [action, number] of [["nocollect", 1], ["collect", 2]]) {
      home.do(action);
      home.append(numbered(number, number));
      home.do("once");
    }
    expect([await home.counts(), await home.collected()]).toEqual([{ HIGH: 2 }, ["ERROR 2"]]);
    const { stdout, stderr } = home.try("report");
    expect(stdout).toMatch(/^\/.*\/var\/logcheckd\/report\/logcheck\..+\.\d{14}\.html\n$/);
    expect(stderr).toContain("active collect run is now '2'");
    expect(fs.readFileSync(stdout.trim(), "utf8")).toContain("ERROR 2");
    expect([await home.counts(), await home.collected()]).toEqual([{ HIGH: 2 }, []]);
    expect(await home.rows("SELECT run, `end` = '' AS active FROM collect")).toEqual([{ run: 1, active: 0 }, {
      run: 2,
      active: 1,
    }]);
    expect(fs.statSync(home.layout.journal).size).toBe(0);
    fs.unlinkSync(home.path("logs/app.log"));
    home.do("reset");
    expect([await home.counts(), await home.rows("SELECT run FROM collect")]).toEqual([{}, [{ run: 1 }]]);
    expect(home.try("status").code).toBe(runs ? 14 : 15);
  },
);

test("COLLECT=False only counts, and CLEAN_COLLECT=False keeps what was reported out of the next report", async () => {
  const home = new DaemonHome("COLLECT=False\nlogs/app.log;levels;", { "logs/app.log": "ERROR 1\n" });
  home.do("once");
  home.write({ "etc/lgcheckd.cfg": "CLEAN_COLLECT=False\nlogs/app.log;levels;" });
  home.append(["ERROR 2"]);
  home.do("once");
  expect(home.report()).toContain("ERROR 2");
  expect(home.report()).toContain("&lt;no pattern matches&gt;");
  expect(await home.collected()).toEqual(["ERROR 2"]);
});

test("a report has trends, marks what is new, and names missing and silent sources", () => {
  const home = new DaemonHome(
    "REPORT_STYLE=own\nlogs/app.log;levels;;;;The <shop>;\nlogs/quiet.log;levels;\nlogs/never.log;levels;",
    {
      "logs/app.log": "ERROR disk 1 is full\nWARN slow\n",
      "logs/quiet.log": "",
      "lib/logcheckd/style/own.css": "h1 { color: teal }",
    },
  );
  home.do("once");
  expect(home.report()).toContain("first run");
  home.append(["ERROR disk 22 is full", "ERROR <b>login</b> refused"]);
  home.do("once");
  const page = home.report();
  expect(page.split("\n").filter((line) => line.includes("<mark>new</mark>"))).toEqual([
    expect.stringContaining("&lt;b&gt;login"),
  ]);
  expect(page).toMatch(/id="trends".*>HIGH<.*>2<.*>LOW<.*down to none/s);
  expect(page).toMatch(/>Missing<\/th><td>[^<,]*never\.log<.*>Silent<\/th><td>[^<,]*quiet\.log</s);
  expect(page).not.toMatch(/<h3>[^<]*never\.log/);
  expect(page).toMatch(/color: teal.*The &lt;shop&gt;.*read \d{4}-\d\d-\d\d \d\d:/s);
});

test("matches outlast a report that cannot be written, and the next has them all", async () => {
  const home = new DaemonHome("REPORT_STYLE=own\nlogs/app.log;levels;", {
    "logs/app.log": asText(numbered(1, 12_000)),
  });
  home.do("once");
  fs.mkdirSync(home.path("lib/logcheckd/style/own.css"), { recursive: true });
  expect(home.try("report")).toMatchObject({ code: 2, stdout: "" });
  fs.rmdirSync(home.path("lib/logcheckd/style/own.css"));
  home.append(["ERROR 12001"]);
  home.do("once");
  const path = home.do("report").trim();
  expect(fs.readFileSync(path, "utf8")).toContain("<td>1 to 2, from ");
  const archive = gunzipSync(fs.readFileSync(path.replace(/html$/, "jsonl.gz"))).toString().trim().split("\n");
  expect(archive.map((line) => JSON.parse(line).text)).toEqual(numbered(1, 12_001));
  expect(await home.collected()).toEqual([]);
});

test("init writes a configuration without faults, and never over one", () => {
  const home = new DaemonHome();
  expect(home.try("init").code).toBe(2);
  fs.unlinkSync(home.layout.config);
  expect(home.do("init")).toBe(`${home.layout.config}\n`);
  const { code, stdout, stderr } = home.try("defined", "--json");
  expect([code, stderr, JSON.parse(stdout).at(-1).pattern]).toEqual([0, "", "lgcheckd"]);
});

test("the bundle reads and reports under Deno", () => {
  const home = new DaemonHome("logs/app.log;levels;;hook;", { "logs/app.log": "ERROR under Deno\n" });
  home.script("lib/logcheckd/interface/hook", "cat >>heard");
  expect(underDeno("lgcheckd", ["-a", "once"], home.options)).toMatchObject({ code: 0, stderr: "" });
  const { stdout } = underDeno("lgcheckd", ["-a", "report"], home.options);
  expect([fs.readFileSync(stdout.trim(), "utf8"), home.text("heard")]).toEqual([
    expect.stringContaining("ERROR under Deno"),
    "ERROR under Deno\n",
  ]);
});

test("the bundle runs as a daemon under Node", async () => {
  const home = new DaemonHome();
  const { finished } = await home.run([process.execPath, join(DIST, "lgcheckd.js"), "-a", "run"]);
  home.append(["ERROR 1"]);
  await home.awaitCollected(1);
  home.do("stop");
  expect((await finished).code).toBe(0);
});
