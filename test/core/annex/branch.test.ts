import { existsSync, readFileSync, rmSync, statSync, truncateSync, writeFileSync } from "node:fs";
import { expect, test } from "vitest";
import { keyLogPath } from "../../../core/annex/logs/key_logs.ts";
import { OURS, TestRepo } from "../../support/annex_repo.ts";
import { start } from "../../support/program.ts";

const INDEX = ".git/annex/opsbox/index/metadata.db";

test("concurrent writers lose nothing", async () => {
  const repo = TestRepo.create({ a: "a" });
  const names = ["1", "2", "3", "4", "5"];
  const commands = names.flatMap((name) => [["metadata", "-t", name, "a"], ["group", "here", name]]);
  const results = await Promise.all(commands.map((words) => start([...OURS, ...words], repo.options).finished));
  expect(results.filter(({ code }) => code !== 0)).toEqual([]);
  expect([repo.fields("a").tag, repo.annex("group", "here")]).toEqual([names, "1 2 3 4 5\n"]);
});

test("the index follows every kind of writer, and is rebuilt when it is damaged", () => {
  const repo = TestRepo.create(Object.fromEntries(Array.from({ length: 1200 }, (_, at) => [`f${at}`, `${at}`])));
  const tagged = () => repo.find("--metadata", "tag=x");
  repo.annex("metadata", "-t", "x", "f1");
  rmSync(repo.path(INDEX), { force: true });
  expect([repo.annex("metadata", "-g", "tag", "f1"), existsSync(repo.path(INDEX))]).toEqual(["x\n", false]);
  expect(tagged()).toEqual(["f1"]);
  const { ino } = statSync(repo.path(INDEX));
  expect([tagged(), statSync(repo.path(INDEX)).ino]).toEqual([["f1"], ino]);

  const before = repo.git("rev-parse", "git-annex").trim();
  repo.annex("metadata", "-t", "x", "f2");
  repo.git("mv", "f1", "moved");
  expect(tagged()).toEqual(["f2", "moved"]);
  for (const ref of ["refs/heads/git-annex", "refs/opsbox/git-annex"]) repo.git("update-ref", ref, before);
  expect(tagged()).toEqual(["moved"]);

  const other = repo.clone("two");
  other.annex("metadata", "-t", "x", "f3");
  repo.git("fetch", "-q", other.folder, "git-annex:refs/remotes/two/git-annex");
  const journalled = keyLogPath(repo.annex("lookupkey", "f4").trim(), "metadata").replaceAll("/", "_");
  repo.write({ [`.git/annex/journal/${journalled}`]: "1700000000s tag +x\n" });
  expect(tagged()).toEqual(["f3", "f4", "moved"]);

  truncateSync(repo.path(INDEX), 6000);
  expect(tagged()).toEqual(["f3", "f4", "moved"]);
  writeFileSync(repo.path(INDEX), readFileSync(repo.path(INDEX)).fill(0xff, 8192));
  rmSync(repo.path("f3"));
  expect(tagged()).toEqual(["f4", "moved"]);
});

test("an unsupported version is refused untouched", () => {
  const repo = TestRepo.create({ a: "a" });
  repo.git("config", "annex.version", "11");
  const state = () => repo.git("for-each-ref") + repo.git("config", "--list");
  const before = state();
  for (const words of [["init"], ["metadata", "-t", "x", "a"]]) {
    expect(repo.refusal(...words)).toContain("annex version 11");
  }
  expect(state()).toBe(before);
});

test("a bare clone answers about keys and branches", () => {
  const repo = TestRepo.create({ a: "a" });
  repo.annex("metadata", "-t", "x", "a");
  repo.git("clone", "-q", "--bare", ".", "../bare.git");
  const bare = repo.within("../bare.git");
  expect([bare.annex("metadata", "-g", "tag"), bare.find("--branch=main", "--in=one")]).toEqual(["x\n", ["a"]]);
  expect(bare.annex("info")).toContain("local annex keys: 0");
});
