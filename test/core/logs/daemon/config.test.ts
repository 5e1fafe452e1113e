import { hostname } from "node:os";
import fc from "fast-check";
import { expect, test } from "vitest";
import { Config } from "../../../../core/cli/config.ts";
import { FIELD_ORDER, parseDefinitions } from "../../../../core/logs/daemon/config/definitions.ts";
import { readEnvironment } from "../../../../core/logs/daemon/config/environment.ts";
import { Plan } from "../../../../core/logs/daemon/config/plan.ts";
import { openConfig, readSettings } from "../../../../core/logs/daemon/config/settings.ts";
import { formatEntry, journalArguments } from "../../../../core/logs/daemon/sources/journal_entries.ts";
import { rotatedFrom } from "../../../../core/logs/daemon/sources/rotated_names.ts";
import { host } from "../../../../core/platform/host/mod.ts";
import { DaemonHome } from "../../../support/daemon.ts";
import { savedForms } from "../../../support/saved_forms.ts";

const parse = (text) => parseDefinitions(new Config("x.cfg", text));
const textOf = (...pieces) =>
  fc.array(fc.oneof(fc.constantFrom(...pieces), fc.string({ unit: "binary", maxLength: 3 }))).map((all) =>
    all.join("")
  );

test("a logfile line may leave out fields, and have blanks, quotes and a comment", () => {
  expect(parse('A=1\n "/a b.log" ; su ; high, Low ;mail,hook;^web;Café; # why\n/b;').definitions).toEqual([
    {
      line: 2,
      logfile: "/a b.log",
      pattern: "su",
      levels: ["HIGH", "LOW"],
      interfaces: ["mail", "hook"],
      hosts: "^web",
      description: "Café",
    },
    { line: 3, logfile: "/b", pattern: "default", levels: [], interfaces: [], hosts: "", description: "" },
  ]);
});

test.each(["/var/log/x", ";su;", "/a;b;c;d;e;f;g;", "/a;su;;../x;"])("'%s' is refused with the order", (line) => {
  expect(parse(`\n${line}`)).toEqual({
    definitions: [],
    errors: [expect.stringMatching(`^x.cfg:2: .*${FIELD_ORDER}`)],
  });
});

test("any configuration gives lines in force or located errors", () => {
  const home = new DaemonHome();
  const pieces = [
    ";",
    ";",
    ",",
    "\n",
    "=",
    '"',
    "#",
    "levels",
    "HIGH",
    "journal:",
    "-",
    "*",
    "[",
    "(",
    "/",
    "LOG",
    "FIRST_READ",
  ];
  fc.assert(
    fc.property(textOf(...pieces), (text) => {
      home.write({ "etc/lgcheckd.cfg": text });
      const { errors } = readSettings(openConfig(home.layout), home.folder);
      for (const error of [...errors, ...new Plan(home.layout, () => {}).reload()]) {
        expect(error).toMatch(/\.cfg:\d+: /);
      }
    }),
    { seed: 4, numRuns: 200 },
  );
});

test("a configuration reads alike however it was saved", () => {
  const home = new DaemonHome();
  const read = (bytes) => {
    home.write({ "etc/lgcheckd.cfg": bytes });
    const config = openConfig(home.layout);
    return [readSettings(config, "/"), parseDefinitions(config)];
  };
  const text = "# Prüfung\ncollect = false\nlogs/büro.log;levels;HIGH;mail;;Büro;\n";
  for (const bytes of Object.values(savedForms(text))) expect(read(bytes)).toEqual(read(text));
  expect(read(text)[0].settings.collects).toBe(false);
});

test("a pattern file for this system wins, and a line for other hosts is passed over", () => {
  const home = new DaemonHome(`a.log;levels;;;^${hostname()}$;\nb.log;absent;;;^no-such-host$;`, {
    [`var/logcheckd/pattern/levels.${host.osid()}`]: "[OWN]\nx\n",
  });
  const plan = new Plan(home.layout, expect.unreachable);
  expect(plan.reload()).toEqual([]);
  expect(plan.watches.map(({ logfile, classifier }) => [logfile, classifier.ruleSet.levels]))
    .toEqual([["a.log", ["OWN", "IGNORED"]]]);
});

test("a reload takes what is sound, and keeps the last good form of what is not", () => {
  const home = new DaemonHome("a.log;levels;HIGH;hook;\nb.log;levels;");
  const plan = new Plan(home.layout, () => {});
  const inForce = () => plan.watches.map(({ logfile, classifier }) => `${logfile} ${classifier.ruleSet.levels[0]}`);
  plan.reload();
  home.write({
    "etc/lgcheckd.cfg": "a.log;levels;HIHG;hook;\nb.log levels\nc.log;levels;",
    "var/logcheckd/pattern/levels": "[NEW]\n(",
  });
  expect(plan.reload()).toEqual(
    [/cfg:2: /, /pattern.levels:2: /, /cfg:1: .*did you mean 'HIGH'/].map((each) => expect.stringMatching(each)),
  );
  expect(inForce()).toEqual(["a.log EXCLUDE", "b.log EXCLUDE", "c.log EXCLUDE"]);
  home.write({ "etc/lgcheckd.cfg": "c.log;levels;", "var/logcheckd/pattern/levels": "[NEW]\nx" });
  expect([plan.reload(), inForce()]).toEqual([[], ["c.log NEW"]]);
});

test("the environment is that of the first line that fits this host", () => {
  const home = new DaemonHome();
  const read = (text, warn) => (home.write({ env: text }), readEnvironment(home.path("env"), warn));
  expect(read("# x\nA:a:^no-such-host$:x:\nB : Shop : ^[[:alnum:]] : Acme :\nC:c:.:y:", expect.unreachable))
    .toEqual({ name: "B", description: "Shop", customer: "Acme" });
  expect(read("").name).toBe("unknown");
  const located = (message) => expect(message).toMatch(/env:\d+: /);
  fc.assert(fc.property(textOf(":", ":", "\n", "[", "(", ".", "#"), (text) => void read(text, located)), { seed: 5 });
});

test("journal: takes a place and matches, and each entry is one line", () => {
  expect(journalArguments("journal:", "/h")).toEqual([]);
  expect(journalArguments("Journal: my logs UNIT=a + PRIORITY=3", "/h")).toEqual([
    "--directory=/h/my logs",
    "UNIT=a",
    "+",
    "PRIORITY=3",
  ]);
  expect(journalArguments("journal:/x/*.journal", "/h")).toEqual(["--file=/x/*.journal"]);
  const value = fc.oneof(fc.jsonValue(), fc.uint8Array().map((bytes) => [...bytes]), fc.constant("a\r\nb\n"));
  fc.assert(
    fc.property(value, value, (MESSAGE, _HOSTNAME) => {
      const line = formatEntry({ __REALTIME_TIMESTAMP: "1700000000000042", MESSAGE, _HOSTNAME });
      expect(line).toMatch(/^2023-11-1\dT[\d:]{8}\.000042[+-]\d\d:\d\d [^\n]*$/);
    }),
    { seed: 6 },
  );
});

test("rotations are told from other logs by name", () => {
  const isRotation = (name) => rotatedFrom(name).includes("a.log");
  const rotations = [
    "a.log.1",
    "a.log.12.gz",
    "a.log-20250131",
    "a.log.2025-01-31_12.gz",
    "a-2025-01-31.log",
    "a.log.old",
  ];
  expect(rotations.filter(isRotation)).toEqual(rotations);
  expect(["a.log", "a-1.log", "a.log.pos", "a.log2", "ba.log.1", "a.log-8080"].filter(isRotation)).toEqual([]);
});
