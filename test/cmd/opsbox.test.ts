import { existsSync, readFileSync, symlinkSync } from "node:fs";
import { join } from "@std/path";
import { describe, expect, test } from "vitest";
import { LOADERS } from "../../cmd/commands.ts";
import { FAMILIES, VERSION } from "../../core/cli/suite.ts";
import { bunPath } from "../../tools/compile.ts";
import { DIST, linkCommands, OPSBOX, opsbox, outputOf, ROOT, run, underDeno, underNode } from "../support/program.ts";
import { tempFolder } from "../support/temp.ts";

test("opsbox alone shows every command under its family", () => {
  const groups = outputOf([OPSBOX]).split("\n\n").map((
    group,
  ) => [group.split("\n")[0], group.match(/(?<=^ {2})\S+/gm)]);
  expect(Object.fromEntries(groups.map(([title, names]) => [title, names ?? []])))
    .toMatchObject({ ...FAMILIES, "opsbox itself": expect.arrayContaining(["install", "doctor"]) });
});

test("the suite's script runs under Node and Deno", () => {
  for (const under of [underNode, underDeno]) expect(under("opsbox", []).stdout).toBe(outputOf([OPSBOX]));
});

test("a link, an alias and the first argument select the same command", () => {
  const bin = linkCommands(tempFolder(), ["git-annex"]);
  for (const words of [[join(bin, "git-annex")], [OPSBOX, "git-annex"], [OPSBOX, "annex"]]) {
    expect(outputOf([...words, "--version"])).toBe(`annex (opsbox) ${VERSION}\n`);
  }
});

test.each(Object.keys(LOADERS))("the manual of %s has all its options, subcommands and exit codes", async (name) => {
  const { options, subcommands = [], exitCodes } = (await LOADERS[name]()).command;
  const shown = subcommands.filter(({ hidden }) => !hidden);
  const spelled = [...options, ...shown.flatMap((each) => each.options ?? [])].filter(({ hidden }) => !hidden)
    .map(({ long, short }) => long ? `--${long}` : `-${short}`);
  const manual = outputOf([OPSBOX, "help", name]).replace(/\s+/g, " ");
  const wanted = [...spelled, ...shown.map(({ summary }) => summary), ...Object.values(exitCodes)];
  expect(wanted.filter((text) => !manual.includes(text.replace(/\s+/g, " ")))).toEqual([]);
});

test("help also knows subcommands and opsbox's own actions", () => {
  expect(outputOf([OPSBOX, "help", "annex", "add"])).toMatch(/^annex add - [^]*--dry-run/);
  expect(outputOf([OPSBOX, "help", "install"])).toMatch(/^opsbox install - [^]*--prefix/);
});

test.each([
  ["lgchek", "lgcheck"],
  ["dco", "doc"],
  ["instal", "install"],
  ["help jobstrat", "jobstart"],
  ["install --prefx x", "--prefix"],
  ["doc --fromat man", "--format"],
])("'%s' gets a suggestion", (line, meant) => {
  expect(opsbox(line.split(" "))).toEqual({ code: 4, stdout: "", stderr: expect.stringContaining(`mean '${meant}'?`) });
});

test("the licences cover opsbox, the runtime, and packages however they get in", () => {
  const text = outputOf([OPSBOX, "licenses"]);
  for (
    const file of [
      "LICENSE",
      ...["sql.js", "unpdf", "core-js", "entities"].map((name) => `node_modules/${name}/LICENSE`),
    ]
  ) {
    expect(text).toContain(readFileSync(join(ROOT, file), "utf8").replaceAll("\r", "").trimEnd());
  }
  expect(text).toMatch(/JavaScriptCore[^]*Apache License[^]*GNU LESSER GENERAL PUBLIC LICENSE/);
});

test("a .env or bunfig.toml in the current folder has no effect", () => {
  const cwd = tempFolder({
    ".env": "OPSBOX_HOME=/from-dotenv\n",
    "bunfig.toml": 'preload = ["./preload.js"]\n',
    "preload.js": 'console.log("preloaded");\n',
  });
  const env = { OPSBOX_HOME: undefined };
  expect(run([OPSBOX, "doctor"], { cwd, env })).toEqual(run([OPSBOX, "doctor"], { env }));
  // The runtime by itself obeys both files, so the above is no accident.
  expect(outputOf([bunPath(), join(DIST, "opsbox.js"), "doctor"], { cwd, env })).toMatch(/^preloaded\n[^]*from-dotenv/);
});

describe("doctor", () => {
  const examine = (program, env) => JSON.parse(outputOf([program, "doctor", "--json"], { env }));

  test("shows the home, its configuration and the programs on the PATH, and writes nothing", () => {
    const home = tempFolder({ "etc/jobstart.cfg": "" });
    symlinkSync(OPSBOX, join(home, "sbatch"));
    const { configuration, programs, ...rest } = examine(OPSBOX, { OPSBOX_HOME: home, PATH: home });
    expect(rest.home).toEqual({ path: home, chosenBy: "OPSBOX_HOME", state: "writable" });
    expect(configuration.filter(({ state }) => state === "found").map(({ path }) => path))
      .toEqual([join(home, "etc/jobstart.cfg")]);
    expect(programs.find(({ name }) => name === "sbatch").path).toBe(join(home, "sbatch"));
    expect(existsSync(join(home, "var"))).toBe(false);
  });

  test("knows an existing tree by the link that was called", () => {
    const tree = tempFolder({ "etc/edrc.cfg": "" });
    const program = join(linkCommands(join(tree, "bin"), ["opsbox"]), "opsbox");
    expect(examine(program, { OPSBOX_HOME: "" }).home).toMatchObject({ path: tree, chosenBy: "its etc/edrc.cfg" });
  });
});
