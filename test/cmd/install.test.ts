import {
  copyFileSync,
  existsSync,
  readdirSync,
  readFileSync,
  readlinkSync,
  renameSync,
  statSync,
  symlinkSync,
  unlinkSync,
  writeFileSync,
} from "node:fs";
import { join, relative } from "@std/path";
import { expect, test } from "vitest";
import { LOADERS } from "../../cmd/commands.ts";
import { walk } from "../../core/store/files.ts";
import { DIST, linkCommands, OPSBOX, opsbox, outputOf, run, underNode } from "../support/program.ts";
import { tempFolder } from "../support/temp.ts";

const install = (prefix, ...args) => opsbox(["install", "--prefix", prefix, ...args]);
const uninstall = (prefix) => opsbox(["uninstall", "--prefix", prefix]);
const filesIn = (prefix) =>
  [...walk(prefix)].filter(({ entry }) => !entry.isDirectory()).map(({ path }) => relative(prefix, path));
const works = (prefix) => run([join(prefix, "bin/checkopt"), "a", "a 1"]).code === 0;

test("a downloaded file installs every command, and can then go", () => {
  const folder = tempFolder();
  const [download, prefix] = [join(folder, "opsbox-linux-x64"), join(folder, "my prefix")];
  copyFileSync(OPSBOX, download);
  const { code, stderr } = run(["sh", "-c", 'umask 077; exec "$0" install --prefix "$1"', download, prefix]);
  unlinkSync(download);
  expect([code, stderr]).toEqual([0, expect.stringContaining("is not on the PATH")]);
  expect(readdirSync(join(prefix, "bin")).sort()).toEqual([...Object.keys(LOADERS), "jobrun", "opsbox"].sort());
  expect(works(prefix)).toBe(true);
  expect([...walk(prefix)].filter(({ path }) => (statSync(path).mode & 0o044) !== 0o044)).toEqual([]);

  expect(run([join(prefix, "bin/opsbox"), "uninstall", "--prefix", prefix]).code).toBe(0);
  expect(filesIn(prefix)).toEqual([]);
});

test("links outlive an upgrade in place, another install, and a move of the prefix", () => {
  const prefix = join(tempFolder(), "old");
  install(prefix);
  writeFileSync(join(prefix, "bin/new"), '#!/bin/sh\necho "upgraded $0"\n', { mode: 0o755 });
  renameSync(join(prefix, "bin/new"), join(prefix, "bin/opsbox"));
  expect(outputOf([join(prefix, "bin/doc")])).toBe(`upgraded ${prefix}/bin/doc\n`);

  copyFileSync(OPSBOX, join(prefix, "bin/opsbox"));
  expect([install(prefix).code, run([join(prefix, "bin/opsbox"), "install", "--prefix", prefix]).code]).toEqual([0, 0]);
  renameSync(prefix, `${prefix}-moved`);
  expect(works(`${prefix}-moved`)).toBe(true);
});

test("git-annex is linked only on request, which an upgrade remembers", () => {
  const prefix = tempFolder();
  const annexFiles = () => filesIn(prefix).filter((path) => path.includes("git-annex"));
  install(prefix);
  expect(annexFiles()).toEqual([]);
  install(prefix, "--git-annex");
  expect(install(prefix).stdout).toContain("git-annex");
  expect(outputOf(["git", "annex", "--version"], { env: { PATH: `${prefix}/bin:${process.env.PATH}` } })).toContain(
    "opsbox",
  );
  uninstall(prefix);
  expect(annexFiles()).toEqual([]);
});

test("what is not ours is neither overwritten nor removed", () => {
  const theirs = {
    "bin/doc": "#!/bin/sh\nexec opsbox doc\n",
    "bin/outex/x": "",
    "share/man/man1/vsdfml.1": ".TH X 1\n",
  };
  const prefix = tempFolder(theirs);
  symlinkSync("nowhere", join(prefix, "bin/lgcheck"));
  symlinkSync("opsbox", join(prefix, "bin/backups"));
  const before = filesIn(prefix);

  const { code, stderr } = install(prefix);
  expect([code, stderr.match(/[^/]+(?= is not opsbox's own)/g)]).toEqual([1, ["lgcheck", "doc", "outex", "vsdfml.1"]]);
  expect([works(prefix), existsSync(join(prefix, "share/man/man1/doc.1"))]).toEqual([true, false]);

  expect(uninstall(prefix).code).toBe(0);
  expect(filesIn(prefix)).toEqual(before);
  for (const [path, text] of Object.entries(theirs)) expect(readFileSync(join(prefix, path), "utf8")).toBe(text);
});

test("another program called opsbox stops the installation before it starts", () => {
  const prefix = tempFolder({ "bin/opsbox": "something else" });
  expect(install(prefix)).toMatchObject({ code: 2, stderr: expect.stringContaining("bin/opsbox is not opsbox's own") });
  expect(filesIn(prefix)).toEqual(["bin/opsbox"]);
});

test("a package manager's link to this program is used, and left", () => {
  const prefix = tempFolder();
  linkCommands(join(prefix, "bin"), ["opsbox"]);
  expect([install(prefix).code, works(prefix), uninstall(prefix).code]).toEqual([0, true, 0]);
  expect([filesIn(prefix), readlinkSync(join(prefix, "bin/opsbox"))]).toEqual([["bin/opsbox"], OPSBOX]);
});

test("the script is linked where it is, and the executable can take over from it", () => {
  const prefix = tempFolder();
  expect(underNode("opsbox", ["install", "--prefix", prefix]).code).toBe(0);
  expect([readlinkSync(join(prefix, "bin/opsbox")), works(prefix)]).toEqual([join(DIST, "opsbox.js"), true]);
  expect([install(prefix).code, works(prefix), uninstall(prefix).code, filesIn(prefix)]).toEqual([0, true, 0, []]);
  expect(existsSync(join(DIST, "opsbox.js"))).toBe(true);
});

test("a program that comes earlier on the PATH is pointed out", () => {
  const prefix = tempFolder();
  const PATH = `${linkCommands(join(prefix, "first"), ["doc"])}:${prefix}/bin`;
  expect(opsbox(["install", "--prefix", prefix], { env: { PATH } }).stderr)
    .toBe(`opsbox-INFO: ${prefix}/first/doc comes first on the PATH, so 'doc' runs that\n`);
});
