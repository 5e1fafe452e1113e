import { unlinkSync } from "node:fs";
import { expect, test } from "vitest";
import { OURS, TestRepo } from "../../../support/annex_repo.ts";
import { addBareRemote, addDirectoryRemote, textOf } from "../../../support/annex_transfers.ts";

/** Two clones that have both changed `a.txt`. */
function diverged() {
  const one = TestRepo.create({ "a.txt": "base" });
  const two = one.clone("two");
  for (const [repo, text] of [[one, "one"], [two, "two"]]) {
    unlinkSync(repo.path("a.txt"));
    repo.commitFiles({ "a.txt": text });
  }
  return [one, two];
}

test("sync carries commits both ways, and content only when asked", () => {
  const one = TestRepo.create({ a: "a" });
  const two = one.clone("two");
  one.commitFiles({ b: "b" });
  two.write({ c: "c" });
  two.annex("add", "c");
  expect(two.annex("sync", "-m", "my message")).toBe("commit ok\npull origin ok\npush origin ok\n");
  one.annex("sync");
  expect([one.staged(), one.find(), two.find()]).toEqual([["a", "b", "c"], ["a", "b"], ["c"]]);
  expect(one.git("log", "--format=%s")).toContain("my message");
  two.annex("config", "--set", "annex.synccontent", "true");
  two.annex("sync");
  expect([one.find("--copies=2"), two.find()]).toEqual([["a", "b", "c"], ["a", "b", "c"]]);
});

test("sync --content follows preferred content, as far as numcopies allows", () => {
  const one = TestRepo.create({ "new.txt": "n", "archive/old.txt": "o", "archive/x.iso": "x" });
  addBareRemote(one, "hub");
  addDirectoryRemote(one, "drive");
  one.annex("numcopies", "2");
  one.annex("wanted", "here", "exclude=archive/*");
  one.annex("wanted", "drive", "include=*.txt");
  one.within("archive").annex("sync", "--content", "-J2");
  const placed = () => ["here", "hub", "drive"].map((name) => one.find(`--in=${name}`).join(" "));
  expect(placed()).toEqual([
    "archive/x.iso new.txt",
    "archive/old.txt archive/x.iso new.txt",
    "archive/old.txt new.txt",
  ]);
  one.annex("wanted", "hub", "exclude=new.txt");
  expect(one.annex("sync", "--content")).toContain("drop new.txt (from hub...) ok");
  expect(one.annex("sync", "--content")).toBe("commit ok\npull hub ok\npush hub ok\n");
});

test("pull and push each go one way, with content, and commit nothing", () => {
  const one = TestRepo.create({ a: "a" });
  const two = one.clone("two");
  two.commitFiles({ b: "b" });
  two.annex("pull");
  expect([two.find(), one.git("branch", "--list", "synced/*")]).toEqual([["a", "b"], ""]);
  two.git("rm", "-q", "a");
  two.annex("push");
  one.annex("pull");
  expect([one.find(), two.annex("status")]).toEqual([["a", "b"], "D a\n"]);
});

test("annex.autocommit and annex.synconlyannex hold parts back, and options override them", () => {
  const one = TestRepo.create({ a: "a" });
  const two = one.clone("two");
  one.commitFiles({ b: "b" });
  one.annex("config", "--set", "annex.autocommit", "false");
  two.annex("config", "--set", "annex.synconlyannex", "true");
  two.annex("sync");
  expect([two.staged(), two.annex("config", "--get", "annex.autocommit")]).toEqual([["a"], "false\n"]);
  two.annex("sync", "--not-only-annex");
  two.git("rm", "-q", "a");
  two.annex("sync", "--not-only-annex");
  expect([two.staged(), two.annex("status")]).toEqual([["b"], "D a\n"]);
  two.annex("sync", "--not-only-annex", "--commit");
  expect(two.annex("status")).toBe("");
});

test("conflicting versions become variants", () => {
  const [one, two] = diverged();
  expect(two.annex("sync", "--content")).toContain("kept both sides");
  one.annex("sync");
  for (const repo of [one, two]) {
    expect(repo.staged()).toEqual([expect.stringMatching(/^a\.variant-\w{4}\.txt$/), expect.any(String)]);
    expect([repo.staged().map((file) => textOf(repo, file)).sort(), repo.annex("status")]).toEqual([
      ["one", "two"],
      "",
    ]);
  }
});

test("an unlocked file that each side renamed differently is kept under both names", () => {
  const one = TestRepo.create({ a: "content" });
  one.annex("unlock");
  one.git("commit", "-qm", "unlock");
  const two = one.clone("two");
  two.annex("get");
  one.git("mv", "a", "b");
  one.git("commit", "-qm", "rename");
  two.git("mv", "a", "c");
  two.annex("sync");
  expect(two.staged().map((file) => [file[0], textOf(two, file)])).toEqual([["b", "content"], ["c", "content"]]);
  expect(two.annex("status")).toBe("");
});

test("with annex.resolvemerge off, or in an ordinary file, a conflict is left to the user", () => {
  const [one, two] = diverged();
  two.git("config", "annex.resolvemerge", "false");
  expect(two.refusal("sync")).toContain("the merge has conflicts");
  expect(two.refusal("sync")).toContain("the merge has conflicts");
  two.annex("sync", "--resolvemerge");
  one.annex("sync");
  for (const [repo, text] of [[one, "1\n"], [two, "2\n"]]) repo.commitFiles({ ".plain": text });
  two.refusal("sync", "--resolvemerge");
  two.refusal("sync", "--resolvemerge");
  expect([textOf(two, ".plain"), two.git("show", "HEAD:.plain")]).toEqual([expect.stringContaining("<<<<<<<"), "2\n"]);
});

test("a remote that fails does not stop the others, and its name is never an option", () => {
  const one = TestRepo.create({ a: "a" });
  const bare = addBareRemote(one, "hub");
  one.git("remote", "add", "gone", `${one.home}/gone`);
  one.git("config", "remote.--all.url", bare.folder);
  const { code, stdout, stderr } = one.attempt(OURS, ["sync"]);
  expect([code, stdout]).toEqual([1, expect.stringMatching(/push hub ok\npush gone failed/)]);
  expect(stderr).toContain("'--all' cannot be the name of a remote");
  one.git("config", "remotes.good", "hub");
  one.annex("sync", "good");
});
