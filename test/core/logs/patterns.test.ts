import { join } from "@std/path";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { Classifier } from "../../../core/logs/classifier.ts";
import { EMBEDDED_PATTERNS } from "../../../core/logs/patterns/embedded.ts";
import { patternFor } from "../../../core/logs/patterns/generate.ts";
import { lint } from "../../../core/logs/patterns/lint.ts";
import { findPatternFile, readRuleSet } from "../../../core/logs/patterns/rule_set.ts";
import { scanLines } from "../../support/matching.ts";
import { joined, oneOf } from "../../support/random_patterns.ts";
import { savedForms } from "../../support/saved_forms.ts";
import { tempFolder } from "../../support/temp.ts";

const NOWHERE = { folder: "/nonexistent" };
const fromText = (text) => readRuleSet({ name: "p", text }, NOWHERE);
const named = (name, places = NOWHERE) => readRuleSet(findPatternFile(name, places), places);
const fromFiles = (files) => named(join(tempFolder(files), "main"));
const rulesOf = ({ rules }) => rules.map(({ level, source }) => `${level} ${source}`);

function levelsOf(ruleSet, lines) {
  const { matcher, levelOf } = new Classifier(ruleSet, expect.unreachable);
  return scanLines(matcher, lines).map((verdict) => levelOf[verdict]);
}

describe("a pattern file", () => {
  test("has free and repeated sections, and EXCLUDE has no priority", () => {
    const ruleSet = fromText("# note\n[high]\nfire\n\n[EXCLUDE]\ndrill\n[DISK-FULL]\nfull\n[ High ] # again\nflood\n");
    expect(ruleSet.levels).toEqual(["HIGH", "EXCLUDE", "DISK-FULL", "IGNORED"]);
    expect(levelsOf(ruleSet, ["fire drill", "flood drill", "full", "flood", "calm"]))
      .toEqual(["HIGH", "EXCLUDE", "DISK-FULL", "HIGH", "IGNORED"]);
  });

  test("takes any other bracketed line for a pattern, and without headers is all EXCLUDE", () => {
    const ruleSet = fromText("[A-Z]\n[abc]\n[A-F0-9]\n");
    expect(rulesOf(ruleSet)).toEqual(["EXCLUDE [A-Z]", "EXCLUDE [abc]", "EXCLUDE [A-F0-9]"]);
    expect(ruleSet.problems).toEqual([]);
  });

  test.each(Object.entries(savedForms("[HIGH]\nbüro$\n[LOW]\nx\n")))("reads the same saved as %s", (_, main) => {
    expect(rulesOf(fromFiles({ main }))).toEqual(["HIGH büro$", "LOW x"]);
  });

  test("drops blanks outside anchors, and warns of the others", () => {
    const ruleSet = fromText("[LOW]\n  ^a$  \nb \n");
    expect(rulesOf(ruleSet)).toEqual(["LOW ^a$", "LOW b "]);
    expect(ruleSet.problems).toMatchObject([{ line: 3, severity: "warning" }]);
  });

  test("includes files into the current section, which their headers do not outlast", () => {
    const main = "[LOW]\n@include more/*\nlast\n";
    expect(rulesOf(fromFiles({ main, "more/a": "one\n[HIGH]\ntwo\n", "more/b": "three\n", "more/b~": "old\n" })))
      .toEqual(["LOW one", "HIGH two", "LOW three", "LOW last"]);
  });

  test("reports a missing include and a cycle by line", () => {
    expect(fromFiles({ main: "@include gone\n@include other\n", other: "x\n@include main\n" }).problems).toMatchObject([
      { line: 1, severity: "error", message: "@include finds no file 'gone'" },
      { line: 2, severity: "error", message: expect.stringContaining("main includes itself") },
    ]);
  });

  test("in the home overrides its embedded twin, which it can include", () => {
    const folder = tempFolder({ cron: "[HIGH]\nmine\n@include cron\n", "cron.Plan9": "other\n" });
    expect(rulesOf(named("cron", { folder }))).toEqual(["HIGH mine", ...rulesOf(named("cron"))]);
    expect(rulesOf(named("cron", { folder, osid: "Plan9" }))).toEqual(["EXCLUDE other"]);
  });

  test("of any text gives rules and located problems", () => {
    const token = fc.oneof(oneOf("[ ] HIGH low # @include ( \\ \n \n \t $ ^"), fc.string({ maxLength: 3 }));
    fc.assert(
      fc.property(joined(token, 30), (text) => {
        const ruleSet = fromText(text);
        const lines = text.split("\n");
        expect([...ruleSet.rules, ...lint(ruleSet)].filter(({ line }) => !lines[line - 1]?.trim())).toEqual([]);
      }),
      { seed: 20265, numRuns: 500 },
    );
  });
});

test("su patterns written with a bare plus classify as they are meant", () => {
  const ruleSet = fromText(
    "[EXCLUDE]\n.* + .* root-.*$\n[HIGH]\n.* - .*-root$\n[MEDIUM]\n.* + .*-root$\n.* -\n[LOW]\n[VERIFY]\n.*\n",
  );
  const switches = ["+ pts/1 root-pg", "- pts/2 web-root", "+ pts/2 ops-root", "- pts/3 web-pg", "+ pts/3 ops-pg"];
  expect(levelsOf(ruleSet, switches.map((text) => `SU 03/09 10:15 ${text}`)))
    .toEqual(["EXCLUDE", "HIGH", "MEDIUM", "MEDIUM", "VERIFY"]);
});

test("lint finds invalid, duplicate, unreachable and ambiguous patterns", () => {
  const found = lint(fromText("[HIGH]\na(\nb\nc + d\n\\d+\n[LOW]\nb\n.*\nlate\n"));
  expect(found.map(({ line, message }) => `${line} ${message}`)).toEqual([
    expect.stringMatching(/^2 this \( is never closed/),
    expect.stringMatching(/^4 ' \+ ' matches a plus sign/),
    expect.stringMatching(/^5 egrep does not have Perl's \\d/),
    "7 duplicate of line 3, which makes these lines HIGH",
    "9 never reached: the catch-all at line 8 matches first",
  ]);
});

describe("a generated pattern", () => {
  test("has no timestamp, and takes any number for a number", () => {
    expect(patternFor("Mar  9 10:15:01 web1 sshd[812]: lost (0x1f) a.b"))
      .toBe(String.raw`web[0-9]+ sshd\[[0-9]+\]: lost \(0x[[:xdigit:]]+\) a\.b$`);
  });

  test("matches its line when it is read back from a pattern file", () => {
    const stamp = fc.constantFrom("", "Mar  9 10:15:01 ", "2026-03-09T10:15:01Z ", "[ 12.5] ");
    const token = fc.oneof(
      oneOf("# @include [HIGH] + 0x1f deadbeef01 12 \t"),
      fc.constant(" "),
      fc.string({ unit: "binary", maxLength: 3 }),
    );
    fc.assert(
      fc.property(stamp, joined(token, 10, 1), (start, rest) => {
        const line = start + rest.replace(/[\0\r\n]/g, "");
        const ruleSet = fromText(`[LOW]\n${patternFor(line)}\n`);
        expect([levelsOf(ruleSet, [line]), ruleSet.problems]).toEqual([["LOW"], []]);
      }),
      { seed: 20266, numRuns: 300 },
    );
  });
});

describe("the embedded patterns", () => {
  test.each([...EMBEDDED_PATTERNS.keys()])("%s passes lint", (name) => expect(lint(named(name))).toEqual([]));

  test("know the usual messages of a host, under BSD and RFC 3339 stamps", () => {
    const expected = {
      "sshd[7]: Failed password for root from 203.0.113.7 port 4022 ssh2": "HIGH",
      "sshd[7]: Invalid user guest from 203.0.113.7 port 4022": "MEDIUM",
      "sshd[7]: Accepted publickey for deploy from 192.0.2.15 port 4022 ssh2": "LOW",
      "sudo: www-data : user NOT in sudoers ; TTY=pts/0 ; PWD=/ ; USER=root ; COMMAND=/bin/sh": "HIGH",
      "su[9]: FAILED SU (to root) deploy on pts/0": "HIGH",
      "kernel: [ 81.200000] EXT4-fs error (device sda1): bad block bitmap": "HIGH",
      "kernel: shop[88]: segfault at 0 ip 00007f error 4": "MEDIUM",
      "CRON[5]: (root) CMD (notify-on error)": "EXCLUDE",
      "systemd[1]: Failed to start shop.service.": "HIGH",
      "nginx: [emerg] bind() to 0.0.0.0:80 failed": "HIGH",
      "shop[3]: WARN slow query": "LOW",
      "shop[3]: \x1b[1;31mERROR\x1b[0m no stock": "MEDIUM",
      "sshd[7]: Connection closed by 198.51.100.9 port 4022 [preauth] ": "LOW",
      "fsck[4]: checked, no errors found": "EXCLUDE",
      "dpkg: status installed libgpg-error0:amd64 libgpg-error-dev:amd64": "IGNORED",
      "jobstart-ERROR: no such job": "MEDIUM",
      "shop[3]: the upload failed": "MEDIUM",
      "shop[3]: order 12 paid": "IGNORED",
    };
    for (const stamp of ["Mar  9 10:15:01", "2026-03-09T10:15:01.000123+01:00"]) {
      const lines = Object.keys(expected).map((message) => `${stamp} web1 ${message}`);
      expect(levelsOf(named("default"), lines)).toEqual(Object.values(expected));
    }
  });
});
