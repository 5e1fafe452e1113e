import { existsSync, readdirSync, renameSync, symlinkSync, unlinkSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { OURS, TestRepo } from "../../../support/annex_repo.ts";
import {
  addDirectoryRemote,
  corrupt,
  inBackground,
  keyOf,
  objectIn,
  textOf,
  whereabouts,
} from "../../../support/annex_transfers.ts";
import { OPSBOX, start } from "../../../support/program.ts";
import { waitFor } from "../../../support/wait.ts";

/** Two repositories that both have the files, and know each other. */
function pair(files = { f: "precious" }) {
  const one = TestRepo.create(files);
  const two = one.clone("two");
  two.annex("get");
  one.git("remote", "add", "two", two.folder);
  one.annex("sync", "--only-annex");
  return [one, two];
}

describe("drop", () => {
  test("keeps the last copy, whatever the log says", () => {
    const [one, two] = pair();
    two.annex("drop", "f");
    expect(one.refusal("drop", "f")).toMatch(/only 0 of 1 necessary copy\n {2}two: its copy is missing/);
    expect(two.refusal("drop", "f", "--from=origin")).toContain("only 0 of 1");
    expect(textOf(one, "f")).toBe("precious");
    one.annex("drop", "f", "--force");
    expect(textOf(one, "f")).toBeUndefined();
  });

  test("does not count a corrupt copy", () => {
    const [one, two] = pair();
    corrupt(two.folder, keyOf(one, "f"));
    expect(one.refusal("drop", "f")).toContain("two: its copy is corrupt");
    two.annex("drop", "f");
  });

  test("obeys the strictest numcopies and mincopies of all files with the content", () => {
    const [one] = pair({
      a: "same",
      "keep/b": "same",
      c: "c",
      ".gitattributes": "keep/* annex.numcopies=2\nc annex.mincopies=3\n",
    });
    expect(one.refusal("drop", "a")).toContain("1 of 2 necessary");
    expect(one.refusal("drop", "--key", keyOf(one, "c"))).toContain("1 of 3 necessary");
    addDirectoryRemote(one, "drive");
    one.annex("copy", "--to=drive");
    one.annex("drop", "a");
    expect(one.find()).toEqual(["c"]);
  });

  test("takes a trusted repository at its word only while it is out of reach", () => {
    const [one, two] = pair({ f: "f", g: "g" });
    expect(one.refusal("drop", "f", "--untrust=two")).toContain("it is untrusted");
    one.annex("trust", "two", "--force");
    two.annex("drop", "g");
    expect(one.refusal("drop", "g")).toContain("its copy is missing");
    renameSync(two.folder, `${two.folder}-away`);
    one.annex("drop", "f");
  });

  test("is not fooled by a remote that is the same folder under another name", () => {
    const one = TestRepo.create({ f: "precious" });
    const folder = addDirectoryRemote(one, "drive");
    symlinkSync(folder, `${one.home}/alias`);
    addDirectoryRemote(one, "alias");
    one.annex("copy", "--to=drive");
    one.annex("move", "--to=alias");
    one.refusal("drop", "--from=drive");
    one.refusal("move", "--from=drive", "--to=alias");
    expect(objectIn(folder, keyOf(one, "f"))).toBeDefined();
  });

  test("--auto drops what is not wanted, and passes over what has too few copies", () => {
    const [one] = pair({ a: "a", b: "b", twin: "b" });
    one.commitFiles({ only: "only" });
    one.annex("wanted", ".", "include=twin");
    one.annex("drop", "--auto");
    expect(one.find()).toEqual(["b", "only", "twin"]);
  });

  test("leaves a copy that another process counts on", async () => {
    const [one] = pair();
    const holder = start([OPSBOX, "annex-shell", "p2pstdio", one.folder, "x"], one.options);
    holder.child.stdin.write(`LOCKCONTENT ${keyOf(one, "f")}\n`);
    await waitFor(() => holder.output.stdout.endsWith("\nSUCCESS\n"));
    expect(one.refusal("drop", "f")).toContain("another process is counting on this copy");
    holder.child.kill("SIGKILL");
    await holder.finished;
    one.annex("drop", "f");
  });

  test("in two repositories at once never takes both copies", async () => {
    const names = Array.from({ length: 150 }, (_, at) => `f${at}`);
    const repos = pair(Object.fromEntries(names.map((name) => [name, name])));
    const orders = [names, names.toReversed()];
    await Promise.all(repos.flatMap((repo) => orders.map((order) => inBackground(repo, OURS, "drop", ...order))));
    const counts = names.map((name) => repos.filter((repo) => textOf(repo, name) === name).length);
    expect(Math.min(...counts)).toBe(1);
  });
});

test("dropunused takes numbers and ranges, and checks the copies too", () => {
  const [one] = pair({ f: "shared" });
  one.commitFiles({ g: "alone" });
  const [shared, alone] = ["f", "g"].map((file) => keyOf(one, file));
  one.git("rm", "-q", "f", "g");
  one.git("commit", "-qm", "remove");
  one.git("remote", "update", "--prune");
  one.write({ ".git/annex/tmp/WORM-s9-m1--part": "par" });
  one.annex("unused", "--used-refspec=+HEAD");
  expect(one.refusal("dropunused", "7")).toContain("7 is not on the list");
  expect(one.refusal("dropunused", "1-3")).toContain("only 0 of 1");
  expect([shared, alone].map((key) => Boolean(objectIn(one.folder, key)))).toEqual([false, true]);
  expect(readdirSync(one.path(".git/annex/tmp"))).toEqual([]);
  one.annex("dropunused", "all", "--force");
  expect(objectIn(one.folder, alone)).toBeUndefined();
});

describe("fsck", () => {
  test("sets bad content aside, corrects the log, and warns of too few copies", () => {
    const [one] = pair({ bad: "bad", gone: "gone", fine: "fine" });
    corrupt(one.folder, keyOf(one, "bad"));
    one.annex("fsck", "--fast");
    renameSync(objectIn(one.folder, keyOf(one, "gone")).replace(/\/[^/]*\/[^/]*$/, ""), `${one.home}/lost`);
    const complaints = one.refusal("fsck");
    expect(complaints).toMatch(/bad: bad content in here; moved to .*annex\/bad/);
    expect(complaints).toContain("gone: the content is missing from here; fixed the location log");
    expect(existsSync(one.path(`.git/annex/bad/${keyOf(one, "bad")}`))).toBe(true);
    expect(one.find("--expected-present")).toEqual(["fine"]);
    expect(one.refusal("fsck", "--numcopies=2", "bad")).toContain("only 1 of 2 trustworthy copies");
    one.annex("get");
    one.annex("fsck", "--numcopies=2");
  });

  test("checks a remote, and mends a link that was moved", () => {
    const [one, two] = pair();
    corrupt(two.folder, keyOf(one, "f"));
    expect(one.refusal("fsck", "--from=two")).toContain("bad content in two");
    expect([whereabouts(one, "f"), whereabouts(two, "f")]).toEqual([["one"], ["one"]]);
    one.write({ "sub/x": "" });
    unlinkSync(one.path("sub/x"));
    one.git("mv", "f", "sub/f");
    expect(one.annex("fsck")).toContain("fixed the link");
    expect(textOf(one, "sub/f")).toBe("precious");
  });
});
