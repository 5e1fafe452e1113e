import { mkdirSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { AWKWARD_NAMES, OURS, TestRepo, THEIRS } from "../../support/annex_repo.ts";
import { hasPeers } from "../../support/peers.ts";

const NAMES = [...AWKWARD_NAMES, "100%.tar.gz", "b\\s.toolong.x", ".dot.x", "a.%%%.b"];
const STEPS = [
  [["view", "year=*", "tag=*"], ["vfilter", "!old", "year=20*"], ["vcycle"], ["vadd", "/=*"]],
  [["view", "podcasts/=*", "tag=voilà 1", "tag=a/b:c%"], ["vadd", "YEAR=2001", "year=2002"], ["vcycle"]],
  [["view", "/=podcasts", "year!=2000"], ["vadd", "podcasts/=s?ow*"]],
];

function library(program) {
  const paths = NAMES.map((name, at) => ["", "podcasts/show one/", "podcasts/show%2/x/"][at % 3] + name);
  const repo = TestRepo.create({}, program);
  repo.write(Object.fromEntries(paths.map((path) => [path, path])));
  repo.must(program, "add", "--force-large");
  repo.commitFiles({ ".gitignore": "*.o\n" }, program);
  const tags = [["voilà 1", "old"], ["a/b:c%"], ["voilà 1", "x\\y"], []];
  repo.setFields(
    Object.fromEntries(paths.map((path, at) => [path, { year: [`${2000 + at % 4}`], tag: tags[at % 5 % 4] }])),
  );
  return repo;
}

const state = (repo) => repo.git("branch", "--show-current") + repo.git("ls-files", "--stage");

describe.runIf(hasPeers("git-annex"))("views beside git-annex", () => {
  test.each(STEPS.map((steps) => [steps[0].join(" "), steps]))("%s and its refinements are the same", (_, steps) => {
    const repo = library(OURS);
    const [ours, theirs] = [[OURS, THEIRS], [THEIRS, OURS]].map(([entering, leaving]) => {
      const states = [state(repo)];
      for (const words of steps) {
        repo.must(entering, ...words);
        states.push(state(repo));
      }
      expect(repo.staged().length).toBeGreaterThan(2);
      for (const earlier of states.slice(0, -1).reverse()) {
        repo.must(leaving, "vpop");
        expect(state(repo)).toBe(earlier);
      }
      return states;
    });
    expect(ours).toEqual(theirs);
  });

  test.each([["our", OURS, THEIRS], ["its", THEIRS, OURS]])(
    "%s hook records a move in the other's view",
    (_, hook, other) => {
      const repo = library(hook);
      repo.must(other, "view", "year=*", "tag=*");
      mkdirSync(repo.path("1990/new%%tag"), { recursive: true });
      repo.git("mv", "2000/old/two words.txt", "1990/new%%tag");
      repo.git("commit", "-qm", "move");
      repo.must(hook, "vpop");
      expect(repo.fields("two words.txt", other)).toEqual({ tag: ["new%tag", "voilà 1"], year: ["1990"] });
    },
  );
});
