import { Buffer } from "node:buffer";
import { readdirSync } from "node:fs";
import { createServer } from "node:http";
import { createServer as createTcpServer } from "node:net";
import { expect, onTestFinished, test } from "vitest";
import { processes } from "../../../../core/platform/processes/mod.ts";
import { asText, DaemonHome, numbered } from "../../../support/daemon.ts";
import { waitFor } from "../../../support/wait.ts";

const HOOK = "lib/logcheckd/interface/hook";
const ICONFIG = "var/logcheckd/iconfig";

async function listening(server) {
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  onTestFinished(() => void server.close());
  return server.address().port;
}

/** A server that answers with these statuses, and then with 200. */
async function webServer(statuses = []) {
  const requests = [];
  const port = await listening(createServer(async (request, response) => {
    const body = JSON.parse(Buffer.concat(await request.toArray()));
    requests.push({ method: request.method, headers: request.headers, body });
    response.writeHead(statuses.shift() ?? 200).end();
  }));
  return { url: `http://127.0.0.1:${port}/secret`, requests };
}

/** Gives an interface a sendmail that keeps each mail, with its arguments, in a file. */
function keepMails(home, name, more = "") {
  const program = home.script(
    "sendmail",
    'cd "${0%/*}"; { echo "$@"; cat; } >draft; mv draft mails/$(ls mails | wc -l | tr -d " ")',
  );
  home.write({ "mails/.keep": "", [`${ICONFIG}/${name}.cfg`]: `SENDMAIL=${program}\n${more}` });
  return () =>
    readdirSync(home.path("mails")).filter((each) => each !== ".keep").map((each) => home.text(`mails/${each}`));
}

test("a program gets each line of its levels on stdin, as text, with the documented environment", () => {
  const line = "ERROR $(touch run) `touch run` 'é\" \\n";
  const home = new DaemonHome("logs/app.log;levels;HIGH;hook;\nlogs/app.log;levels;;all;", {
    "logs/app.log": asText([line, "WARN", "noise", "other"]),
    "etc/server_environment.cfg": "PROD:The shop:.*:Acme:\n",
  });
  home.script(HOOK, "cat >>heard; env >env; exit 3");
  home.script("lib/logcheckd/interface/all", "echo $LEVEL >>levels");
  expect(home.try("once")).toEqual({ code: 0, stdout: "", stderr: "" });
  home.do("once");
  expect([home.text("heard"), home.text("levels")]).toEqual([`${line}\n`, "HIGH\nLOW\n"]);
  expect(readdirSync(home.folder)).not.toContain("run");
  expect(Object.fromEntries(home.text("env").split("\n").map((pair) => pair.split("=")))).toMatchObject({
    INTERFACE_CFG: home.path(`${ICONFIG}/hook.cfg`),
    TIMESTAMP: expect.stringMatching(/^\d{4}-\d\d-\d\d \d\d:\d\d:\d\d$/),
    LOGFILE: home.path("logs/app.log"),
    LEVEL: "HIGH",
    APPROOT: home.folder,
    SERVER_ENVIRONMENT_NAME: "PROD",
    SERVER_ENVIRONMENT_CUSTOMER: "Acme",
    SERVER_ENVIRONMENT_DESCRIPTION: "The shop",
  });
});

test("a program that hangs is ended with its children", () => {
  const home = new DaemonHome("INTERFACE_TIMEOUT=2\nlogs/app.log;levels;;hook;", { "logs/app.log": "ERROR\n" });
  home.script(HOOK, "sleep 500 & echo $! >child; wait");
  expect(home.try("once")).toMatchObject({
    code: 0,
    stderr: expect.stringContaining("timed out after 2 s; 1 call given up"),
  });
  expect(processes.identify(Number(home.text("child")))).toBeUndefined();
});

test("a slow program holds up neither reading nor others, shows as shutting down, and its calls survive", async () => {
  const home = new DaemonHome("INTERFACE_TIMEOUT=5m\nlogs/app.log;levels;;hook,quick;", {
    "logs/app.log": "ERROR 1\n",
  });
  home.script(HOOK, "cat >>heard; while [ -d etc ] && [ ! -e go ]; do sleep 0.05; done");
  home.script("lib/logcheckd/interface/quick", "cat >>quick");
  await home.run();
  home.append(numbered(2, 4));
  await waitFor(() => home.text("quick") === asText(numbered(1, 4)) && home.text("heard") !== "");
  const stopping = home.tryAside("stop");
  await waitFor(() => home.try("status").code === 18);
  home.write({ go: "" });
  expect((await stopping).code).toBe(0);
  expect(home.text("heard")).toBe("ERROR 1\n");
  home.do("once");
  expect([home.text("heard"), home.text("quick")]).toEqual([asText(numbered(1, 4)), asText(numbered(1, 4))]);
});

test("calls wait for an interface that is missing, also through a kill, and noifstart makes none", async () => {
  const home = new DaemonHome("logs/app.log;levels;;hook;", { "logs/app.log": "ERROR 1\n" });
  const daemon = await home.run();
  expect(daemon.output.stderr).toMatch(/interface hook: .*hook does not exist/);
  home.do("noifstart");
  home.append(["ERROR unheard"]);
  home.do("ifstart");
  await daemon.kill();
  home.script(HOOK, "cat >>heard");
  home.append(["ERROR 2"]);
  home.do("once");
  expect([home.text("heard"), await home.counts()]).toEqual([asText(numbered(1, 2)), { HIGH: 3 }]);
});

test("a burst is one mail with the most urgent lines and an exact count of the rest, sent once", () => {
  const lines = [...Array(500).fill("WARN early"), ...numbered(1, 9500)];
  const home = new DaemonHome("logs/app.log;levels;;mail;", { "logs/app.log": asText(lines) });
  const mails = keepMails(home, "mail", "MAIL_TO=a@example.org, b@example.org\nMAX_LINES=20");
  home.do("once");
  home.do("once");
  expect(mails()).toHaveLength(1);
  expect(mails()[0]).toMatch(/^-i a@example.org b@example.org\nTo: .*\nSubject: lgcheckd on .*: 9,500 HIGH, 500 LOW\n/);
  expect(mails()[0].match(/(?<=\] ).*/g)).toEqual(numbered(1, 20));
  expect(mails()[0]).toContain("and 9,980 more lines");
});

test("after the first few mails, lines wait for the next digest", async () => {
  const home = new DaemonHome("logs/app.log;levels;;mail;", { "logs/app.log": "" });
  const mails = keepMails(home, "mail", "MAIL_TO=root\nDIGEST_INTERVAL=1h");
  await home.run();
  for (let number = 1; number <= 5; number++) {
    home.append(numbered(number, number));
    await home.awaitCollected(number);
    await waitFor(() => mails().length >= Math.min(number, 3));
  }
  home.do("stop");
  expect(mails()).toHaveLength(3);
  home.do("once");
  expect(mails()[3].match(/(?<=\] ).*/g)).toEqual(numbered(4, 5));
});

test("a mail with a long line keeps to the limits of SMTP, and control characters stay text", () => {
  const line = `ERROR ${"é=x ".repeat(300)}end`;
  const home = new DaemonHome("logs/app.log;levels;;mail;", { "logs/app.log": `${line}\nERROR \x1b[2J\r.\n` });
  const mails = keepMails(home, "mail", "MAIL_TO=root");
  home.do("once");
  const body = mails()[0].slice(mails()[0].indexOf("\n\n"));
  expect(body.split("\n").filter((each) => each.length > 76)).toEqual([]);
  const decoded = decodeURIComponent(body.replaceAll("=\n", "").replaceAll("=", "%"));
  expect(decoded.match(/(?<=\] ).*/g)).toEqual([line, "ERROR \\x1b[2J\\x0d."]);
});

test("while space is short, lines are counted and start interfaces but are not kept, and ALERT_MAIL_TO hears", async () => {
  const config = (trigger) => `SUSPENDTRIGGER=${trigger}\nALERT_MAIL_TO=root\nlogs/app.log;levels;;hook;`;
  const home = new DaemonHome(config(999_999_999_999), { "logs/app.log": "ERROR 1\n" });
  const mails = keepMails(home, "lgcheckd");
  home.script(HOOK, "cat >>heard");
  home.do("once");
  expect(home.try("status").stderr).toContain("collection is 'suspended'");
  expect(home.report()).toMatch(/1 match counted while.*&lt;no data available&gt;/s);
  home.write({ "etc/lgcheckd.cfg": config(1) });
  home.append(["ERROR 2"]);
  home.do("once");
  expect([await home.counts(), await home.collected()]).toEqual([{ HIGH: 2 }, ["ERROR 2"]]);
  expect(home.text("heard")).toBe(asText(numbered(1, 2)));
  expect(mails()).toEqual([
    expect.stringContaining("collection suspended"),
    expect.stringContaining("collection resumed"),
  ]);
});

test("the daemon's own errors reach its own interface through its own pattern", async () => {
  const home = new DaemonHome("ALERT_MAIL_TO=root\nvar/log/lgcheckd.log;lgcheckd;HIGH;lgcheckd;");
  const mails = keepMails(home, "lgcheckd");
  await home.run();
  home.append(["a broken line"], "etc/lgcheckd.cfg");
  expect(home.try("refresh").code).toBe(2);
  expect(await waitFor(() => mails()[0])).toMatch(/\[HIGH\] .* lgcheckd-ERROR: .*lgcheckd.cfg:3: /);
});

test("a webhook gets JSON, again after a failure, capped, and never twice once it has taken it", async () => {
  const { url, requests } = await webServer([503]);
  const home = new DaemonHome("logs/app.log;levels;;chat;", {
    "logs/app.log": asText(numbered(1, 10_000)),
    [`${ICONFIG}/chat.cfg`]: `TYPE=webhook\nURL=${url}\nHEADER=Authorization: Bearer x`,
  });
  const { stderr } = await home.tryAside("once");
  await home.tryAside("once");
  expect(stderr).toContain("status 503");
  expect(stderr).not.toContain("secret");
  expect(requests).toHaveLength(2);
  expect(requests[1].body).toEqual(requests[0].body);
  expect(requests[1]).toMatchObject({
    method: "POST",
    headers: { "authorization": "Bearer x", "content-type": "application/json" },
    body: { count: 10_000, omitted: 9900, levels: { HIGH: 10_000 } },
  });
  const logfile = home.path("logs/app.log");
  expect(requests[1].body.matches).toMatchObject(
    numbered(1, 100).map((message) => ({ logfile, level: "HIGH", message })),
  );
});

test("what a webhook keeps failing on waits for the next run, and what it calls malformed is given up", async () => {
  const { url, requests } = await webServer([500, 500, 500, 400]);
  const home = new DaemonHome("logs/app.log;levels;;webhook;", {
    "logs/app.log": "ERROR 1\n",
    [`${ICONFIG}/webhook.cfg`]: `URL=${url}`,
  });
  await home.tryAside("once");
  expect(home.do("metrics")).toMatch(/pending_bytes\{interface="webhook"\} [1-9]/);
  expect((await home.tryAside("once")).stderr).toContain("1 call given up");
  expect([requests.length, home.do("metrics")]).toEqual([
    4,
    expect.stringContaining('pending_bytes{interface="webhook"} 0'),
  ]);
});

test("syslog forwards every line, and naming IGNORED forwards those too", async () => {
  let received = "";
  const port = await listening(
    createTcpServer((socket) => socket.setEncoding("utf8").on("data", (text) => received += text)),
  );
  const home = new DaemonHome("logs/a].log;levels;HIGH,IGNORED;syslog;", {
    "logs/a].log": asText(["other", ...numbered(1, 5000)]),
    [`${ICONFIG}/syslog.cfg`]: `HOST=127.0.0.1\nPORT=${port}\nFACILITY=local3`,
  });
  await home.tryAside("once");
  await waitFor(() => received.endsWith("ERROR 5000\n"));
  expect(received).toMatch(
    /^<158>1 \S+Z \S+ lgcheckd - IGNORED \[lgcheckd@32473 logfile=".*a\\\].log" level="IGNORED"\] other\n<154>1 /,
  );
  expect(received.match(/ERROR \d+/g)).toEqual(numbered(1, 5000));
});

test.each([
  ["mail", "", "set MAIL_TO"],
  ["mail", "MAIL_TO=-X/tmp/x", "no plain mail address"],
  ["webhook", "\nURL=ftp://127.0.0.1/", "webhook.cfg:2: this URL cannot be used"],
  ["syslog", "", "set HOST"],
  ["syslog", "HOST=127.0.0.1\nPROTOCOL=tls", "syslog.cfg:2: PROTOCOL must be one of tcp, udp"],
  ["webhok", "", "did you mean 'webhook'"],
])("defined names the fault of %s with '%s'", (name, config, message) => {
  const home = new DaemonHome(`logs/app.log;levels;;${name};`, { [`${ICONFIG}/${name}.cfg`]: config });
  expect(home.try("defined")).toMatchObject({ code: 2, stderr: expect.stringContaining(message) });
});
