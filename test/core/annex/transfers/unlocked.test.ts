import { chmodSync, linkSync, lstatSync, readFileSync, renameSync, symlinkSync, unlinkSync, utimesSync } from "node:fs";
import { expect, test } from "vitest";
import { AWKWARD_NAMES, TestRepo } from "../../../support/annex_repo.ts";
import { keyOf, noise, objectIn, textOf, whereabouts } from "../../../support/annex_transfers.ts";
import { writeFiles } from "../../../support/temp.ts";

const POINTER = /^\/annex\/objects\/SHA256E-/;
const isLink = (repo, file) => lstatSync(repo.path(file)).isSymbolicLink();

function unlocked(files) {
  const repo = TestRepo.create(files);
  repo.annex("unlock");
  repo.git("commit", "-qm", "unlock");
  return repo;
}

test("an unlocked file is edited, added, checked out and locked with git and opsbox alone", () => {
  const repo = unlocked({ "a.txt": "first" });
  repo.annex("metadata", "a.txt", "-t", "draft");
  repo.write({ "a.txt": "other" });
  expect(repo.annex("status")).toBe("M a.txt\n");
  expect(repo.refusal("lock")).toContain("would discard its changes");
  repo.git("commit", "-qam", "edit");
  expect(repo.git("show", "HEAD:a.txt")).toMatch(POINTER);
  expect([whereabouts(repo, "a.txt"), repo.fields("a.txt")]).toEqual([["one"], { tag: ["draft"] }]);
  repo.git("checkout", "-q", "HEAD~", "--", "a.txt");
  expect(textOf(repo, "a.txt")).toBe("first");
  repo.git("reset", "-q", "--hard");
  expect([textOf(repo, "a.txt"), repo.git("status", "--short")]).toEqual(["other", ""]);
  repo.annex("lock");
  expect([isLink(repo, "a.txt"), textOf(repo, "a.txt"), repo.annex("status")]).toEqual([true, "other", "T a.txt\n"]);
});

test("get and drop change every unlocked file with the content, except a modified one", () => {
  const names = [...AWKWARD_NAMES, "sub/twin.txt"];
  const two = unlocked(Object.fromEntries(names.map((name) => [name, "same"]))).clone("two");
  two.annex("get", "two words.txt");
  expect(textOf(two, "sub/twin.txt")).toBe("same");
  two.annex("get");
  expect([names.map((name) => textOf(two, name)), two.git("status", "--short")]).toEqual([names.map(() => "same"), ""]);
  two.write({ "sub/twin.txt": "mine" });
  two.annex("drop");
  for (const name of AWKWARD_NAMES) expect(textOf(two, name)).toMatch(POINTER);
  expect([textOf(two, "sub/twin.txt"), two.annex("status")]).toEqual(["mine", "M sub/twin.txt\n"]);
});

test("git add annexes what annex.largefiles names, and a moved file, and nothing else", () => {
  const repo = unlocked({ "old.dat": "moved" });
  repo.write({ "plain.big": "was in git", "code.c": noise(5_000_000) });
  renameSync(repo.path("old.dat"), repo.path("new.dat"));
  repo.git("add", "-A");
  repo.annex("config", "--set", "annex.largefiles", "include=*.big");
  const many = Array.from({ length: 7 }, (_, at) => `n${at}.big`);
  repo.write({ ...Object.fromEntries(many.map((name) => [name, name])), ".hidden.big": "dot" });
  utimesSync(repo.path("plain.big"), 1, 1);
  repo.git("add", "-A");
  expect(repo.find()).toEqual([...many, "new.dat"]);
  expect(repo.git("rev-parse", ":code.c")).toBe(repo.git("hash-object", "--no-filters", "code.c"));
});

test("the filter also works a file at a time", () => {
  const repo = unlocked({ "100% a.txt": "first" });
  repo.git("config", "--unset", "filter.annex.process");
  repo.write({ "100% a.txt": "first, and more" });
  repo.git("add", ".");
  unlinkSync(repo.path("100% a.txt"));
  repo.git("checkout", "-q", ".");
  expect([textOf(repo, "100% a.txt"), keyOf(repo, "100% a.txt")]).toEqual([
    "first, and more",
    expect.stringContaining("-s15-"),
  ]);
});

test("content too large for git's memory is filled in by the checkout hook", () => {
  const content = Buffer.alloc(70 << 20, "large");
  const repo = unlocked({ big: content });
  repo.git("checkout", "-q", "-b", "without");
  repo.git("rm", "-q", "big");
  repo.git("commit", "-qm", "remove");
  repo.git("checkout", "-q", "main");
  expect([readFileSync(repo.path("big")).equals(content), repo.git("status", "--short")]).toEqual([true, ""]);
});

test("annex.addunlocked takes an expression", () => {
  const repo = TestRepo.create();
  repo.annex("config", "--set", "annex.addunlocked", "include=*.odt");
  repo.commitFiles({ "a.odt": "a", "b.iso": "b" });
  expect([repo.find("--unlocked"), repo.find("--locked"), repo.git("status", "--short")]).toEqual([
    ["a.odt"],
    ["b.iso"],
    "",
  ]);
});

test("a file system without links works with unlocked files", () => {
  const one = TestRepo.create({ "sub/f": "theirs" });
  const two = new TestRepo(one.home, `${one.home}/two`);
  one.git("clone", "-q", "-c", "core.symlinks=false", one.folder, two.folder);
  expect(two.annex("get")).toContain("run annex unlock");
  two.annex("unlock");
  two.write({ g: "ours" });
  two.annex("add", "g");
  two.annex("sync", "--content");
  one.annex("sync");
  for (const repo of [one, two]) expect([textOf(repo, "sub/f"), textOf(repo, "g")]).toEqual(["theirs", "ours"]);
  two.annex("drop");
  expect([textOf(two, "g"), two.git("status", "--short")]).toEqual([expect.stringMatching(POINTER), ""]);
  expect(two.refusal("lock")).toContain("no symbolic links");
});

test("content is never written through a folder that has become a link", () => {
  const two = unlocked({ "sub/f": "content" }).clone("two");
  const pointer = textOf(two, "sub/f");
  renameSync(two.path("sub"), `${two.home}/moved`);
  writeFiles(two.home, { "outside/f": pointer });
  symlinkSync(`${two.home}/outside`, two.path("sub"));
  two.annex("get", "--all");
  expect(readFileSync(`${two.home}/outside/f`, "utf8")).toBe(pointer);
});

test("an edit to a file that is hard-linked to its content, as by annex.thin, is never discarded", () => {
  const two = unlocked({ f: "first" }).clone("two");
  two.annex("get");
  const object = objectIn(two.folder, keyOf(two, "f"));
  unlinkSync(two.path("f"));
  linkSync(object, two.path("f"));
  chmodSync(object, 0o644);
  two.write({ f: "other" });
  expect([two.annex("status"), two.refusal("lock")]).toEqual(["M f\n", expect.stringContaining("would discard")]);
  two.annex("drop");
  expect(textOf(two, "f")).toBe("other");
});

test("init takes over from a git-annex that is not installed", () => {
  const repo = unlocked({ f: "first" });
  repo.git("config", "filter.annex.clean", "no-such-annex smudge --clean -- %f");
  repo.git("config", "filter.annex.process", "no-such-annex filter-process");
  repo.write({ ".git/hooks/pre-commit": "#!/bin/sh\n# automatically configured by git-annex\nfalse\n", f: "second" });
  repo.annex("init");
  repo.git("commit", "-qam", "edit");
  expect(repo.git("show", "HEAD:f")).toMatch(POINTER);
});
