import { mkdirSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { TestRepo } from "../../support/annex_repo.ts";

function library() {
  const repo = TestRepo.create({ "podcasts/night/1.ogg": "1", "podcasts/day/2.ogg": "2", "note": "3" });
  repo.setFields({
    "podcasts/night/1.ogg": { tag: ["a/b", "new"] },
    "podcasts/day/2.ogg": { tag: ["new"], year: ["2020"] },
  });
  return repo;
}

test("a view is entered, refined, cycled and left", () => {
  const repo = library();
  const after = (...words) => (repo.annex(...words), repo.staged());
  expect(after("view", "podcasts/=*")).toEqual(["day/2_%podcasts%day%.ogg", "night/1_%podcasts%night%.ogg"]);
  expect(after("vfilter", "year!=*")).toEqual(["night/1_%podcasts%night%.ogg"]);
  expect(after("vadd", "tag=*")).toEqual(["a∕b/night/1_%podcasts%night%.ogg", "new/night/1_%podcasts%night%.ogg"]);
  expect(after("vcycle")[0]).toBe("night/a∕b/1_%podcasts%night%.ogg");
  expect(readFileSync(repo.path(repo.staged()[0]), "utf8")).toBe("1");
  expect(after("vpop", "3")).toHaveLength(2);
  expect([after("vpop")[0], repo.git("status", "--short"), repo.refusal("vpop")]).toEqual([
    "note",
    "",
    "annex-ERROR: not in a view\n",
  ]);
});

test("committing a move in a view changes the metadata", () => {
  const repo = library();
  repo.annex("view", "tag=*", "podcasts/=*");
  mkdirSync(repo.path("c∕d/other"), { recursive: true });
  repo.git("mv", "new/night/1_%podcasts%night%.ogg", "c∕d/other");
  repo.git("rm", "-qr", "new/day");
  repo.git("commit", "-qm", "sort");
  repo.annex("vpop");
  expect(repo.fields("podcasts/night/1.ogg")).toEqual({ tag: ["a/b", "c/d"] });
  expect(repo.fields("podcasts/day/2.ogg")).toEqual({ year: ["2020"] });
});

test("values that are no folder's name are left out", () => {
  const repo = library();
  repo.setFields({ note: { kind: ["..", ".git", "x".repeat(300), "fine"] } });
  repo.annex("view", "kind=*");
  expect(repo.staged()).toEqual(["fine/note"]);
});

test("a view that would overwrite a file changes nothing", () => {
  const repo = library();
  repo.write({ "2020/2_%podcasts%day%.ogg": "mine" });
  const state = () => repo.git("status", "--short", "--branch") + repo.git("branch");
  const before = state();
  expect(repo.refusal("view", "year=*")).toContain("would be overwritten");
  expect([state(), readFileSync(repo.path(".git/annex/viewlog"), "utf8")]).toEqual([before, ""]);
});
