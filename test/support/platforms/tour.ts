// One real piece of work for each command, done in the same way on every platform.
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { join } from "@std/path";
import { expect } from "vitest";
import { outputOf } from "../program.ts";
import { writeFiles } from "../temp.ts";

const LOG = "Jan  2 03:04:05 web1 kernel: Out of memory: Killed process 7 (Zürich)\nJan  2 03:04:06 web1 app: fine\n";
const SCRIPT = "#!/bin/sh\n# 1:stop - Stop it\n# D: Holds mail for <b>Zürich</b>.\n# T: a minute\n";
const PAPER = '<html><head><title>Über Tape</title><meta name="author" content="Ada Byron"></head></html>';
const PAPER_NAME = "papers/50% ü & co.html";

/** What a step works with. `at` turns a name in the step's folder into a path of the platform under test. */
export function toolsFor(machine, folder) {
  const at = (name) => machine.pathOf(join(folder, name));
  // DO_NOT_TRACK keeps the runtime from reporting a crash to its makers.
  const attempt = (args, options) =>
    machine.run(args, { cwd: folder, env: { OPSBOX_HOME: at("."), HOME: at("."), DO_NOT_TRACK: "1" }, ...options });
  return {
    at,
    attempt,
    folder,
    write: (files) => writeFiles(folder, files),
    read: (name) => readFileSync(join(folder, name), "utf8"),
    opsbox(...args) {
      const { code, stdout, stderr } = attempt(args);
      expect(code, `${args.join(" ")}\n${stdout}${stderr}`).toBe(0);
      return stdout;
    },
  };
}

function afterOneJob({ opsbox, write, at }) {
  write({ "etc/job.cfg": `SPOOLBASEDIR=${at("spool")}\n` });
  opsbox("job", "--", "echo", "from-the-queue");
  opsbox("job", "--wait", "last");
}

export const TOUR = {
  opsbox({ opsbox, at, folder }) {
    expect(opsbox()).toMatch(/lgcheck[^]*annex/);
    expect(JSON.parse(opsbox("doctor", "--json")).home.state).toBe("writable");
    opsbox("install", "--prefix", at("prefix"));
    expect(readdirSync(join(folder, "prefix/bin"))).toContain("doc");
    opsbox("uninstall", "--prefix", at("prefix"));
    expect(readdirSync(join(folder, "prefix/bin"))).toEqual([]);
  },

  lgcheck({ opsbox, write, read, at }) {
    write({ "logs/a.log": LOG.repeat(5000), "logs/b.log.gz": gzipSync(LOG) });
    expect(JSON.parse(opsbox("lgcheck", "--json", "-o", at("report.html"), at("logs"))).levels.HIGH).toBe(5001);
    expect(read("report.html")).toContain("(Zürich)");
  },

  lgcpattern({ opsbox, write, at }) {
    write({ "a.log": LOG });
    expect(opsbox("lgcpattern", "--ignored", "kernel", at("a.log"))).toBe(`[IGNORED] ${LOG.split("\n")[1]}\n`);
  },

  lgcheckd({ opsbox, write, at }) {
    write({ "a.log": LOG, "etc/lgcheckd.cfg": `${at("a.log")};kernel;;;;Kernel;\n` });
    opsbox("lgcheckd", "-a", "once");
    write({ "a.log": LOG + LOG });
    opsbox("lgcheckd", "-a", "once");
    expect(opsbox("lgcheckd", "-a", "metrics")).toMatch(/level="HIGH".* 2\n/);
  },

  job(tools) {
    afterOneJob(tools);
    expect(tools.opsbox("job", "-c", "last")).toContain("from-the-queue");
  },

  joblog(tools) {
    afterOneJob(tools);
    expect(tools.opsbox("joblog", "-j", "last")).toContain("from-the-queue");
  },

  jobwatch({ opsbox, write, at }) {
    write({ "etc/job.cfg": `SPOOLBASEDIR=${at("spool")}\n` });
    expect(opsbox("jobwatch", "--once", "-q", "nightly")).toContain("nightly");
  },

  csv({ attempt }) {
    expect(attempt(["csv", "select", "B"], { input: "A;B\r\n1;Zürich\r\n" }).stdout).toBe("B\nZürich\n");
  },

  jobstart({ opsbox, write }) {
    write({
      "etc/jobstart.cfg":
        '# v--- JOBS FOLLOW ---v #\nHELLO) # greet\n  echo "from-jobstart"\n  ;;\n# ^--- JOBS END ---^ #\n',
    });
    expect(opsbox("jobstart", "HELLO")).toContain("from-jobstart");
    expect(opsbox("jobstart", "stats")).toMatch(/HELLO +1 /);
  },

  doc({ opsbox, write, read, at }) {
    write({ "scripts/1+stop": SCRIPT });
    expect(opsbox("doc", "1")).toMatch(/scripts -> 1:stop[^]*Holds mail for Zürich/);
    opsbox("doc", "--book", at("scripts"), "-o", at("book.html"));
    expect(read("book.html")).toContain("<b>Zürich</b>");
  },

  vsdfml({ attempt }) {
    expect(attempt(["vsdfml", "-", "MEDIAWIKI"], { input: "# no\r\nZÜRICH\r\n" }).stdout).toBe(" '''ZÜRICH'''\n");
  },

  checkopt({ attempt }) {
    expect(["-h -a", "-h"].map((used) => attempt(["checkopt", used, "\nah\n11\n10\n"]).code)).toEqual([0, 1]);
  },

  outex({ opsbox, write }) {
    write({ "var/log/run.log.gz": gzipSync("done\n") });
    expect(opsbox("outex", "last")).toBe("# O: done\n");
  },

  scripttitle({ opsbox, write, at }) {
    write({ "1+stop": SCRIPT });
    expect(opsbox("scripttitle", at("1+stop"))).toBe("1:stop - Stop it (expected duration: a minute)\n");
  },

  metadata({ opsbox, write, read, at, folder }) {
    write({ [PAPER_NAME]: PAPER });
    opsbox("metadata", "-n", at(PAPER_NAME));
    expect(read(`${PAPER_NAME}.meta`)).toContain("Über Tape");
    opsbox("metadata", "-n", "-e");
    expect(read("var/db/metadata/metadata-1.bib")).toContain("Byron");
    expect(existsSync(join(folder, "var/db/metadata/metadata-1.sqlite3"))).toBe(true);
  },

  bibliography({ opsbox, write, read, at }) {
    write({ [PAPER_NAME]: PAPER });
    opsbox("metadata", "-n", at("papers"));
    opsbox("bibliography", "-n", at("papers"));
    expect(read("papers/_BIBLIOGRAPHY.html")).toContain("Über Tape");
  },

  annex({ opsbox, write, folder }) {
    makeRepository(folder);
    write({ "scan.txt": "content" });
    opsbox("annex", "init", "here");
    opsbox("annex", "add", "scan.txt");
    opsbox("annex", "metadata", "-t", "signed", "scan.txt");
    expect(opsbox("annex", "find", "--metadata", "tag=signed")).toBe("scan.txt\n");
  },

  "annex-shell"({ opsbox, at, folder }) {
    makeRepository(folder);
    opsbox("annex", "init", "here");
    expect(opsbox("annex-shell", "configlist", at("."))).toMatch(/^annex\.uuid=[\da-f-]{36}$/m);
  },
};

function makeRepository(cwd) {
  for (const args of ["init", "config user.name Tester", "config user.email tester@example.com"]) {
    outputOf(["git", ...args.split(" ")], { cwd });
  }
}
