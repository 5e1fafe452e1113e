import { Buffer } from "node:buffer";
import { readFileSync, symlinkSync } from "node:fs";
import { join } from "@std/path";
import { describe, expect, test } from "vitest";
import { opsbox, ROOT, underDeno } from "../support/program.ts";
import { EXAMPLES, script } from "../support/runbooks.ts";
import { savedForms } from "../support/saved_forms.ts";
import { tempFolder } from "../support/temp.ts";

const STOP = script("1:stop - Stop the queue", "D: Holds mail for <b>Zürich</b>.");
const TREE = {
  "scripts/_title": "Recovery\n",
  "scripts/_env": "# D: not a menu point\n",
  "scripts/10:dns": script("10:dns - Flush", "D: Flushes."),
  "scripts/2:mail/_title": "Mail\n# N: Ask first.\n",
  "scripts/2:mail/1:stop": STOP,
  "scripts/2:mail/1:stop.sav": "old",
  "scripts/2:mail/.sav/1:stop": "old",
  "scripts/x:extra": script("x:extra - More", "D: More."),
};

/** A home with these files, and a way to run doc in it. */
function homeWith(files = TREE) {
  const home = tempFolder(files);
  const doc = (args, { env, ...options } = {}) =>
    opsbox(["doc", ...args], { cwd: home, env: { OPSBOX_HOME: home, COLUMNS: "", ...env }, ...options });
  return { home, doc };
}

const failure = (code, text) => ({ code, stdout: "", stderr: expect.stringContaining(text) });

describe("doc", () => {
  test("generates NAME and AVAILABILITY", () => {
    const { home, doc } = homeWith();
    expect(doc(["scripts/2:mail/1:stop"]).stdout).toBe(
      `NAME\n    1:stop - Stop the queue\n\nAVAILABILITY\n    ${home}/scripts\n    scripts -> 2:mail -> 1:stop\n\n` +
        "DESCRIPTION\n    Holds mail for Zürich.\n",
    );
  });

  test("does not take a folder beside the main menu, whose name starts alike, for a part of it", () => {
    const { home, doc } = homeWith({ ...TREE, "scripts.old/2:mail/1:stop": STOP });
    expect(doc(["scripts.old/2/1"]).stdout).toContain(`${home}/scripts.old\n    scripts.old -> 2:mail -> 1:stop\n`);
  });

  test("warns of a faulty declaration that starts with a backslash, which is no drive letter", () => {
    const { doc } = homeWith({ "1:stop": script("1:stop - Stop", "&:\\x", "D: Stops.") });
    expect(doc(["1:stop"]).stderr).toContain("'\\x' declares no section");
  });

  test("names the root folder by its path", () => {
    expect(JSON.parse(homeWith().doc(["--json", "/"]).stdout).name).toBe("/");
  });

  test("finds a menu point by keys, names or menu path, from the current menu", () => {
    const { home, doc } = homeWith();
    const menu = join(home, "scripts/2:mail");
    const results = [
      ...["2/1", "mail/stop", "2:mail -> 1:stop", "scripts/2/1"].map((wanted) => doc([wanted])),
      doc(["1"], { env: { EDRC_ENTRY_DIR: menu } }),
      doc(["1"], { cwd: menu }),
    ];
    for (const { stdout } of results) expect(stdout).toContain("1:stop - Stop the queue");
  });

  test("takes the main menu from SCRIPTS_BASEDIR", () => {
    const { doc } = homeWith({ "etc/edrc.cfg": 'SCRIPTS_BASEDIR="site/a"\r\n', "site/a/1:stop": STOP });
    expect(doc(["1"]).stdout).toContain("/site/a\n    a -> 1:stop\n");
  });

  test("shows a menu's title file and its points in order, without _env and .sav", () => {
    const { doc } = homeWith();
    expect(doc(["scripts"]).stdout).toMatch(/POINTS\n {4}2:mail\/ - Mail\n {4}10:dns - Flush\n {4}x:extra - More\n$/);
    expect(doc(["2"]).stdout).toMatch(/NOTES\n {4}Ask first.\n\nMENU POINTS\n {4}1:stop - Stop the queue\n$/);
  });

  test("asks for a menu point when given none", () => {
    const { doc } = homeWith();
    const { stdout, stderr } = doc([], { input: "x\n" });
    expect([stdout, stderr]).toEqual([doc(["x"]).stdout, expect.stringMatching(/10:dns - Flush[^]*Menu point/)]);
    expect(doc([], { input: "" })).toEqual(failure(4, "no menu point was given"));
  });

  test("names what is missing, ambiguous or wrong", () => {
    const { doc } = homeWith({ ...TREE, "scripts/10:other": "" });
    expect(doc(["extar"])).toEqual(failure(2, "did you mean 'extra'?"));
    expect(doc(["10"])).toEqual(failure(2, "could be 10:dns or 10:other"));
    expect(doc(["--width", "3", "x"])).toEqual(failure(4, "at least 20"));
    expect(doc(["--format", "pdf", "x"])).toEqual(failure(4, "one of tty, text"));
  });

  test("has fonts in tty only, and obeys --width", () => {
    const { doc } = homeWith();
    expect(doc(["--format", "tty", "2/1"]).stdout).toContain("\x1b[1mZürich\x1b[0m");
    expect(doc(["--width", "20", "2/1"]).stdout).toContain("\n    Holds  mail  for\n    Zürich.\n");
  });

  test("writes the format that the output's name implies, but never over the script", () => {
    const { home, doc } = homeWith();
    doc(["2/1", "-o", "stop.md"]);
    expect(readFileSync(join(home, "stop.md"), "utf8")).toContain("Holds mail for **Zürich**.");
    expect(doc(["2/1", "-o", "scripts/2:mail/1:stop"])).toEqual(failure(2, "give -o another name"));
  });

  test("keeps the JSON of version 1", () => {
    const { sections, ...rest } = JSON.parse(opsbox(["doc", "--json", join(EXAMPLES, "2/2")]).stdout);
    expect({ ...rest, sections: sections.filter(({ title }) => title !== "AVAILABILITY") })
      .toEqual(JSON.parse(readFileSync(join(ROOT, "test/fixtures/runbook/document-v1.json"), "utf8")));
  });

  test.each(Object.keys(savedForms("")))("reads scripts and titles saved as %s", (form) => {
    const saved = Object.entries(TREE).map(([name, text]) => [name, savedForms(text)[form]]);
    const [clean, other] = [TREE, Object.fromEntries(saved)].map(homeWith)
      .map(({ home, doc }) => doc(["--book"]).stdout.replaceAll(home, "").replace(/as of [\d-]+/, ""));
    expect(other).toBe(clean);
    expect(clean).toContain("Zürich");
  });

  test("reads a UTF-8 script to which a Latin-1 line was added", () => {
    const { doc } = homeWith({ "1:stop": Buffer.concat([Buffer.from(STOP), Buffer.from("# N: Genève\n", "latin1")]) });
    expect(doc(["1:stop"]).stdout).toMatch(/Zürich[^]*Genève/);
  });

  test("runs under Deno", () => {
    const args = ["--format", "man", join(EXAMPLES, "2/2")];
    expect(underDeno("doc", args).stdout).toContain('.SH "WAY BACK"');
  });
});

describe("doc --book", () => {
  test("holds every menu point once, in menu order", () => {
    const { home, doc } = homeWith();
    expect(doc(["--book", "scripts", "-o", "book.html"])).toEqual({ code: 0, stdout: "", stderr: "" });
    expect(readFileSync(join(home, "book.html"), "utf8").match(/(?<=<article id=")[^"]+/g))
      .toEqual(["menu", "menu/2:mail", "menu/2:mail/1:stop", "menu/10:dns", "menu/x:extra"]);
  });

  test("reports a broken link and a loop, and still has the rest", () => {
    const { home, doc } = homeWith();
    symlinkSync("nowhere", join(home, "scripts/3:gone"));
    symlinkSync("..", join(home, "scripts/2:mail/9:up"));
    const { code, stdout, stderr } = doc(["--book", "scripts"]);
    expect([code, stdout.includes("Flushes.")]).toEqual([1, true]);
    expect(stderr).toMatch(/9:up: cannot be read: it links to a menu that holds it\n.*3:gone: cannot be read/);
  });

  test("leaves the old handbook when the folder is no menu", () => {
    const { home, doc } = homeWith({ "empty/x": "", "book.html": "old" });
    expect(doc(["--book", "empty", "-o", "book.html"])).toEqual(failure(2, "no menu points here"));
    expect(readFileSync(join(home, "book.html"), "utf8")).toBe("old");
  });
});

describe("doc --lint", () => {
  test("passes the examples", () => {
    expect(opsbox(["doc", "--lint", EXAMPLES])).toMatchObject({ code: 0, stdout: "" });
  });

  test("reports each flaw by file and line", () => {
    const { doc } = homeWith({
      "m/_title": "Menu\n# D: <i>open\n",
      "m/1:bare": script("1:bare - Nothing"),
      "m/2:moved": script("7:moved - Was seventh", "D: text", "w: lost"),
      "m/2:twin": script("D: text"),
      "m/3:sheet": "#!/bin/sh vsdfml\n# 3:sheet - Sheet\n# D: text\n <so>open\n",
    });
    const { code, stdout } = doc(["--lint", "m"]);
    expect(code).toBe(1);
    expect(stdout.split("\n").map((line) => line.split(";")[0])).toEqual([
      "m/_title:2: unclosed <i>",
      "m/1:bare:1: undocumented menu point",
      "m/2:moved:2: the header says '7:moved', but the file is '2:moved'",
      "m/2:moved:4: undeclared tag 'w:'",
      "m/2:twin:1: key 2 is also that of 2:moved",
      "m/2:twin:1: no header",
      "m/3:sheet:1: a shell cannot start vsdfml",
      "m/3:sheet:4: unclosed <so>",
      "",
    ]);
    expect(JSON.parse(doc(["--lint", "m", "--json"]).stdout)[0]).toMatchObject({ file: "m/_title", line: 2 });
  });
});
