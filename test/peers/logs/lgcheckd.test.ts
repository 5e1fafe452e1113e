import { Buffer } from "node:buffer";
import { createSocket } from "node:dgram";
import { mkdirSync, unlinkSync } from "node:fs";
import { describe, expect, onTestFinished, test } from "vitest";
import { describeService } from "../../../core/platform/service/mod.ts";
import { withPage } from "../../support/browser.ts";
import { asText, DaemonHome, numbered } from "../../support/daemon.ts";
import { hasPeers } from "../../support/peers.ts";
import { outputOf, run, start } from "../../support/program.ts";
import { waitFor } from "../../support/wait.ts";

const JOURNAL_REMOTE = "/lib/systemd/systemd-journal-remote";

describe.runIf(hasPeers("journalctl", JOURNAL_REMOTE))("on real journal files", () => {
  let serial = 0;

  /** Adds entries to a journal file, by way of the export format, in which any field may be binary. */
  function addEntries(home, messages, { file = "journal/a.journal", program = "shop" } = {}) {
    const input = Buffer.concat(messages.flatMap((message) => {
      const length = Buffer.alloc(8);
      length.writeUInt32LE(Buffer.byteLength(message));
      const fields = `__REALTIME_TIMESTAMP=${1_750_000_000_000_000 + ++serial}\n__MONOTONIC_TIMESTAMP=${serial}\n` +
        `_BOOT_ID=${"ab".repeat(16)}\n_HOSTNAME=web1\nSYSLOG_IDENTIFIER=${program}\n_PID=7\nMESSAGE\n`;
      return [fields, length, message, "\n\n"].map((part) => Buffer.from(part));
    }));
    mkdirSync(home.path("journal"), { recursive: true });
    outputOf([JOURNAL_REMOTE, "-o", home.path(file), "-"], { input });
  }

  const messagesOf = (lines) =>
    lines.map((line) => /^2025-06-1\dT[\d:.]{15}[+-][\d:]{5} web1 shop\[7\]: (.*)$/s.exec(line)[1]);

  test("binary, long and many-lined messages match as text, and the cursor is kept", async () => {
    const home = new DaemonHome("journal:journal;levels;");
    const long = `${"x".repeat(10_000)} ERROR`;
    addEntries(home, [Buffer.from("\x01 caf\xe9 ERROR", "latin1"), long, "two\nlines ERROR", "fine"]);
    expect(home.try("once")).toMatchObject({ code: 0, stderr: "" });
    home.do("once");
    addEntries(home, ["ERROR next"]);
    home.do("once");
    expect(messagesOf(await home.collected())).toEqual(["\x01 café ERROR", long, "two lines ERROR", "ERROR next"]);
    expect(await home.counts()).toEqual({ HIGH: 4, IGNORED: 1 });
  });

  test("the daemon follows a journal, through a kill, a report and the vacuuming of its cursor's file", async () => {
    const home = new DaemonHome("CLEAN_COLLECT=False\njournal:journal SYSLOG_IDENTIFIER=shop;levels;");
    addEntries(home, numbered(1, 3000));
    const daemon = await home.run();
    await home.awaitCollected(3000);
    addEntries(home, ["ERROR of another"], { program: "other" });
    addEntries(home, numbered(3001, 3002));
    await home.awaitCollected(3002);
    addEntries(home, numbered(3003, 3003));
    expect(home.report()).toContain("3,003 matched");
    await daemon.kill();
    unlinkSync(home.path("journal/a.journal"));
    addEntries(home, numbered(3004, 3005), { file: "journal/b.journal" });
    await home.run();
    expect(messagesOf(await home.awaitCollected(3005))).toEqual(numbered(1, 3005));
  });

  test("FIRST_READ=end starts after the last entry", async () => {
    const home = new DaemonHome("FIRST_READ=end\njournal:journal/a.journal;levels;");
    addEntries(home, numbered(1, 3));
    home.do("once");
    addEntries(home, numbered(4, 6));
    home.do("once");
    expect(messagesOf(await home.collected())).toEqual(numbered(4, 6));
  });

  test("a journal that is not there stops no other source, and the report names it", async () => {
    const home = new DaemonHome("journal:absent;levels;\nlogs/app.log;levels;", { "logs/app.log": "ERROR\n" });
    expect(home.try("once").stderr).toContain("cannot read journal:absent: ");
    expect(await home.counts()).toEqual({ HIGH: 1 });
    expect(home.report()).toMatch(/Unreadable<\/th><td>journal:absent \(/);
  });
});

describe.runIf(hasPeers("rsyslogd"))("real rsyslog", () => {
  async function freeUdpPort() {
    const socket = createSocket("udp4");
    await new Promise((resolve) => socket.bind(0, "127.0.0.1", resolve));
    const { port } = socket.address();
    await new Promise((resolve) => socket.close(resolve));
    return port;
  }

  test.each(["PROTOCOL=tcp", "FRAMING=octets", "PROTOCOL=udp"])("takes each field apart with %s", async (setting) => {
    const lines = ['ERROR café "] <1>', ...numbered(2, 100)];
    const home = new DaemonHome("logs/app.log;levels;;syslog;", { "logs/app.log": asText(lines) });
    const udpPort = await freeUdpPort();
    home.write({
      "rsyslog.conf": `global(workDirectory="${home.folder}")
        module(load="imudp") input(type="imudp" address="127.0.0.1" port="${udpPort}")
        module(load="imtcp") input(type="imtcp" address="127.0.0.1" port="0" listenPortFileName="${home.path("port")}")
        template(name="fields" type="string"
          string="%protocol-version% %syslogfacility-text%.%syslogseverity-text% %msgid% %structured-data% %msg%\\n")
        if $app-name == "lgcheckd" then action(type="omfile" file="${home.path("received")}" template="fields")\n`,
    });
    const server = start(["rsyslogd", "-n", "-f", home.path("rsyslog.conf"), "-i", home.path("rsyslog.pid")]);
    onTestFinished(() => (server.child.kill("SIGKILL"), server.finished));
    const tcpPort = await waitFor(() => home.text("port").trim());
    // The pid file appears when all inputs listen.
    await waitFor(() => home.text("rsyslog.pid"));
    const port = setting.endsWith("udp") ? udpPort : tcpPort;
    home.write({ "var/logcheckd/iconfig/syslog.cfg": `HOST=127.0.0.1\nPORT=${port}\nFACILITY=local3\n${setting}` });
    expect(home.try("once")).toMatchObject({ code: 0, stderr: "" });
    await waitFor(() => home.text("received").split("\n").length > lines.length);
    const fields = `1 local3.crit HIGH [lgcheckd@32473 logfile="${home.path("logs/app.log")}" level="HIGH"]`;
    expect(home.text("received").trim().split("\n").sort()).toEqual(lines.map((line) => `${fields} ${line}`).sort());
  });
});

test.runIf(hasPeers("promtool"))("promtool accepts the metrics, before any run and after one", () => {
  const home = new DaemonHome("logs/*.log;levels;;hook;\nlogs/absent;levels;", { 'logs/a"\\b.log': "ERROR\nother\n" });
  home.script("lib/logcheckd/interface/hook", "");
  const check = () => run(["promtool", "check", "metrics"], { input: home.do("metrics") });
  expect(check()).toEqual({ code: 0, stdout: "", stderr: "" });
  home.do("once");
  expect(check()).toEqual({ code: 0, stdout: "", stderr: "" });
  expect(home.do("metrics")).toMatch(/^lgcheckd_lines_total\{logfile=".*a\\"\\\\b.log",level="HIGH"\} 1$/m);
});

test.runIf(hasPeers("sqlite3"))("sqlite3 reads the documented tables", () => {
  const home = new DaemonHome(undefined, { "logs/app.log": "ERROR it's é\n" });
  home.do("once");
  const sql = `SELECT run, "begin" > '2000', "end", filename, count, m.level, timestamp > '2000', message
    FROM collect JOIN counter c ON c.collect_run = run JOIN logfile ON id = c.logfile_id
    JOIN match m ON m.collect_run = run AND m.logfile_id = id;
    SELECT value FROM state WHERE key = 'collection'; PRAGMA user_version`;
  expect(outputOf(["sqlite3", home.layout.database, sql]))
    .toBe(`1|1||${home.path("logs/app.log")}|1|HIGH|1|ERROR it's é\nenabled\n1\n`);
});

test.runIf(hasPeers("systemd-analyze"))("systemd accepts the unit, also for a home with odd characters", () => {
  const home = new DaemonHome();
  home.write({ "lgcheckd.service": home.do("service", "--home", '/srv/my "100%" $home') });
  expect(home.text("lgcheckd.service")).toContain('-a run --home "/srv/my \\"100%%\\" $$home"\n');
  expect(run(["systemd-analyze", "verify", home.path("lgcheckd.service")])).toEqual({
    code: 0,
    stdout: "",
    stderr: "",
  });
});

test.runIf(hasPeers("xmllint"))("the plist and the task are XML that keeps each word", () => {
  const service = { name: "x", description: "x", words: ["C:\\Program Files\\x.exe", "-a", "C:\\Büro <&>\\"] };
  const read = (manager, path) =>
    outputOf(["xmllint", "--nonet", "--xpath", `string(${path})`, "-"], { input: describeService(service, manager) })
      .trim();
  expect(read("launchd", "//array/string[3]")).toBe("C:\\Büro <&>\\");
  expect(read("windows", "//*[local-name()='Arguments']")).toBe('-a "C:\\Büro <&>\\\\"');
});

test.runIf(hasPeers("chromium", "lynx"))(
  "trends and new findings show in lynx, and the filter finds the new",
  async () => {
    const home = new DaemonHome(undefined, { "logs/app.log": "ERROR disk 1 is full\n" });
    home.do("once");
    home.do("report");
    home.append(["ERROR disk 2 is full", "ERROR login refused"]);
    home.do("once");
    const path = home.do("report").trim();
    expect(outputOf(["lynx", "-dump", "-width=200", path])).toMatch(
      /Hits a day +Last run, a day.*login refused\s+new /s,
    );
    await withPage(path, async (page, problems) => {
      await page.fill("#filter", "new");
      expect([await page.locator(".finding:visible code").allTextContents(), problems]).toEqual([[
        "ERROR login refused",
      ], []]);
    });
  },
);
