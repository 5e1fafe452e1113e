import { appendFileSync, linkSync, lstatSync, mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { expect, test } from "vitest";
import { Ingester } from "../../../core/annex/add/ingest.ts";
import { presentKeys } from "../../../core/annex/objects.ts";
import { Repository } from "../../../core/annex/repository.ts";
import { AWKWARD_NAMES, OURS, TestRepo } from "../../support/annex_repo.ts";

const read = (repo, name) => readFileSync(repo.path(name), "utf8");

test("any name can be added from a subfolder, and its content stays readable", () => {
  const repo = TestRepo.create();
  const names = [...AWKWARD_NAMES, "n".repeat(255)].sort();
  repo.write(Object.fromEntries(names.map((name) => [`sub/${name}`, name])));
  const latin1 = Buffer.from(`${repo.path("caf\xe9.txt")}`, "latin1");
  writeFileSync(latin1, "bytes");
  repo.within("sub").annex("add", "--", ...names, "..");
  expect(repo.within("sub").find("--locked")).toEqual(names);
  expect(names.map((name) => read(repo, `sub/${name}`))).toEqual(names);
  expect([lstatSync(latin1).isSymbolicLink(), readFileSync(latin1, "utf8")]).toEqual([true, "bytes"]);
  expect(repo.git("diff", "--name-only")).toBe("");
  rmSync(latin1);
});

test("git's configuration overrides attributes, and those the branch, in choosing large files", () => {
  const repo = TestRepo.create();
  repo.annex("config", "--set", "annex.largefiles", "include=*.big");
  repo.commitFiles({ ".gitattributes": "*.iso annex.largefiles=anything\n", "a.big": "1", "a.iso": "2", "a.c": "3" });
  const origin = (file) => repo.annex("config", "--show-origin", "annex.largefiles", "--for-file", file);
  expect([origin("a.iso"), origin("a.c")]).toEqual(["gitattributes\tanything\n", "branch:git-annex\tinclude=*.big\n"]);
  repo.git("config", "annex.largefiles", "include=*.c");
  repo.commitFiles({ "b.big": "4", "b.iso": "5", "b.c": "6" });
  expect(repo.find()).toEqual(["a.big", "a.iso", "b.c"]);
  expect(origin("a.iso")).toMatch(/^file:.*config\tinclude=\*\.c\n$/);
});

test("dotfiles and ignored files stay out of the annex unless they are asked for", () => {
  const repo = TestRepo.create({ ".gitignore": "*.o\n", "a.o": "1", ".hidden/a": "2" });
  expect([repo.staged(), repo.find()]).toEqual([[".gitignore", ".hidden/a"], []]);
  repo.annex("config", "--set", "annex.dotfiles", "true");
  repo.write({ ".hidden/b": "3" });
  repo.annex("add", "--no-check-gitignore");
  expect(repo.find()).toEqual([".hidden/b", "a.o"]);
});

test("annex.securehashesonly refuses a weak backend, here and in later clones", () => {
  const repo = TestRepo.create({ first: "1" });
  repo.annex("config", "--set", "annex.securehashesonly", "true");
  for (const each of [repo, repo.clone("two")]) {
    each.write({ a: "a" });
    expect(each.refusal("add", "--backend=MD5E", "a")).toContain("a: annex.securehashesonly is set");
    expect(lstatSync(each.path("a")).isFile()).toBe(true);
  }
});

test("a modified file's new key gets its metadata", () => {
  const repo = TestRepo.create({ a: "old" });
  repo.annex("metadata", "-s", "year=2001", "a");
  rmSync(repo.path("a"));
  repo.commitFiles({ a: "new" });
  expect([read(repo, "a"), repo.fields("a")]).toEqual(["new", { year: ["2001"] }]);
  expect(repo.annex("unused")).toMatch(/ 1 +SHA256E-s3--cba06b57/);
  expect(repo.annex("metadata", "--unused", "-g", "year")).toBe("2001\n");
});

test("a file that changes while it is hashed is left as it is", () => {
  const repo = TestRepo.create();
  repo.write({ log: "first\n" });
  const [opened, seen] = [Repository.open(repo.folder), lstatSync(repo.path("log"))];
  appendFileSync(repo.path("log"), "second\n");
  expect(() => new Ingester(opened).store("log", seen, "SHA1-s6--0", false)).toThrow(
    "changed while it was being added",
  );
  const after = lstatSync(repo.path("log"));
  expect([read(repo, "log"), after.mode, after.nlink, presentKeys(opened)]).toEqual([
    "first\nsecond\n",
    seen.mode,
    1,
    [],
  ]);
});

test("another hard link to a file cannot change the annexed content", () => {
  const repo = TestRepo.create();
  repo.write({ a: "kept" });
  linkSync(repo.path("a"), `${repo.home}/outside`);
  repo.annex("add", "a");
  writeFileSync(`${repo.home}/outside`, "changed");
  expect(read(repo, "a")).toBe("kept");
});

test("an add that could not record its work is completed by the next", () => {
  const repo = TestRepo.create();
  repo.write({ a: "a", ".git/refs/heads/git-annex.lock": "" });
  expect(repo.refusal("add", "a")).toContain("cannot update the git-annex branch");
  rmSync(repo.path(".git/refs/heads/git-annex.lock"));
  repo.annex("add", "a");
  expect(repo.find("--copies=1")).toEqual(["a"]);
});

test("links lead to the content after a move, and in a linked work tree", () => {
  const repo = TestRepo.create({ a: "a" });
  mkdirSync(repo.path("deep"));
  repo.git("mv", "a", "deep");
  repo.git("commit", "-qm", "move");
  expect([read(repo, "deep/a"), repo.git("status", "--short")]).toEqual(["a", ""]);
  repo.git("worktree", "add", "-q", "../side");
  const side = repo.within("../side");
  side.commitFiles({ b: "b" });
  expect([read(side, "deep/a"), read(side, "b")]).toEqual(["a", "b"]);
});

test("--batch answers each request, and --dry-run changes nothing", () => {
  const repo = TestRepo.create();
  repo.write({ a: "a", b: "b" });
  expect([repo.annex("add", "--dry-run", "a"), repo.staged()]).toEqual(["add a ok\n", []]);
  expect(repo.attempt(OURS, ["add", "--batch"], { input: "a\r\nnone\n\n.\n" }).stdout).toBe("add a ok\n\n\n\n");
  expect(repo.staged()).toEqual(["a"]);
});
