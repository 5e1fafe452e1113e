import { existsSync } from "node:fs";
import { expect, test } from "vitest";
import { OURS, TestRepo } from "../support/annex_repo.ts";
import { OPSBOX, start, underDeno, underNode } from "../support/program.ts";
import { savedForms } from "../support/saved_forms.ts";
import { waitFor } from "../support/wait.ts";

test("mistakes are refused by name, and change nothing", () => {
  const repo = TestRepo.create({ "sub/a": "a" });
  const tip = repo.git("rev-parse", "git-annex");
  const cases = [
    [["adjust"], "'adjust' is not supported"],
    [["find", "--notify-start"], "unknown option '--notify-start'"],
    [["find", "--anything", "-)"], "-) (matching option 2): no group is open here"],
    [["find", "--in=nowhere"], "no repository named 'nowhere'"],
    [["find", "none"], "none: git knows no such file"],
    [["whereis", "--all", "--include=*"], "--include needs files"],
    [["metadata", "-t", "x", "sub"], "--force allows it"],
    [["metadata", "-s", "a b=1", "sub/a"], "'a b' cannot name a field"],
    [["metadata", "-s", "tag-lastchanged=1", "sub/a"], "cannot be changed"],
    [["wanted", "here", "standard or presnt"], "did you mean 'present'?"],
    [["config", "--set", "annex.dotfile", "true"], "did you mean 'annex.dotfiles'?"],
    [["config", "--set", "annex.largefiles", "copies=1"], "'copies=1': unknown term"],
    [["numcopies", "0"], "at least 1"],
    [["trust", "here"], "--force"],
    [["dead", "--key", repo.annex("lookupkey", "sub/a").trim()], "still has copies"],
    [["sql", "DELETE FROM files"], "only reads"],
    [["sql", "WITH x AS (SELECT 1) DELETE FROM files"], "readonly"],
    [["sql", "SELECT 1; SELECT 2"], "one statement"],
    [["sql", "SELECT name FROM files"], "files(path, key, locked)"],
  ];
  for (const [words, message] of cases) expect(repo.refusal(...words)).toContain(message);
  expect(repo.git("rev-parse", "git-annex")).toBe(tip);
});

test("the matching options that are newer than Debian's git-annex follow the manual", () => {
  const repo = TestRepo.create({ a: "a", b: "b" }).clone("two");
  repo.commitFiles({ c: "a" });
  repo.annex("group", "one", "far");
  repo.setFields({ a: { date: ["2020-02-01"] }, b: { date: ["2019-12-31"] } });
  expect(repo.find("--onlyingroup=far")).toEqual(["b"]);
  expect(repo.find("--expected-present", "--metadata", "date>2020-01-15")).toEqual(["a", "c"]);
  repo.annex("config", "--set", "annex.mincopies", "2");
  expect(repo.annex("mincopies") + repo.annex("config", "--show-origin", "annex.mincopies")).toBe(
    "2\nbranch:git-annex\t2\n",
  );
  repo.annex("dead", "one");
  expect(repo.find("--not", "--copies=1")).toEqual(["b"]);
});

test("--batch answers a request before the next arrives, and sees what others wrote meanwhile", async () => {
  const repo = TestRepo.create({ a: "a" });
  const { child, output, finished } = start([...OURS, "metadata", "--batch", "--json"], repo.options);
  child.stdin.write('{"file":"a","fields":{"year":["2001"]}}\n');
  await waitFor(() => output.stdout.endsWith("\n"));
  expect(repo.fields("a")).toEqual({ year: ["2001"] });
  repo.annex("metadata", "-t", "other", "a");
  child.stdin.end('{"file":"a","fields":{"year":[]}}\n{"file":"a","fields":{"year":2002}}\n');
  const { code, stdout, stderr } = await finished;
  expect(JSON.parse(stdout.split("\n")[1]).fields).toMatchObject({ tag: ["other"] });
  expect([code, repo.fields("a")]).toEqual([1, { tag: ["other"] }]);
  expect(stderr).toContain("stdin, line 3: the values of 'year' must be a list of strings");
});

test("a file of requests is read as people save it", () => {
  const repo = TestRepo.create({ "größe": "a" });
  const forms = savedForms('{"file":"größe","fields":{"author":["Zoë"]}}\n\n{"file":"größe"}\n');
  for (const [name, input] of Object.entries(forms)) {
    const { stdout } = repo.attempt(OURS, ["metadata", "--batch", "--json"], { input });
    const authors = stdout.split("\n").map((line) => line && JSON.parse(line).fields.author[0]);
    expect(authors, name).toEqual(["Zoë", "", "Zoë", ""]);
  }
});

test("sql joins files, keys, metadata, locations and repositories", () => {
  const repo = TestRepo.create({ "it's": "1", "=b": "22", "c": "333" });
  repo.setFields({ "it's": { Pages: ["9"] }, "=b": { pages: ["10"] } });
  const query =
    `SELECT path, size, number AS pages, description FROM files JOIN keys USING (key) JOIN metadata USING (key)
    JOIN locations USING (key) JOIN repositories USING (uuid) WHERE field = 'pages' ORDER BY number;`;
  expect(repo.annex("sql", "--json", query).split("\n")[0]).toBe(
    `{"path":"it's","size":1,"pages":9,"description":"one"}`,
  );
  expect(repo.annex("sql", "--csv", query)).toBe("path;size;pages;description\nit's;1;9;one\n'=b;2;10;one\n");
});

test("names that the catalog leaves to its users go to it", () => {
  const repo = TestRepo.create({ "plan.txt": "the plan" });
  repo.setFields({ "plan.txt": { size: ["A3"], revision: ["B"] } });
  repo.annex("metadata", "--to-catalog", "plan.txt");
  const valueOf = (name) => repo.must([OPSBOX, "metadata"], "-g", name, `${repo.folder}/plan.txt`);
  expect(["size", "revision"].map(valueOf)).toEqual(["A3\n", "B\n"]);
});

test("fields go to the catalog and come back in another annex, whatever its backend", () => {
  const repo = TestRepo.create({ "paper.txt": "the paper", "other.txt": "unknown" });
  repo.setFields({ "paper.txt": { title: ["On Pumps"], tag: ["a", "b"], checksum: ["theirs"] } });
  expect(repo.annex("metadata", "--to-catalog", "paper.txt")).toBe("metadata paper.txt (tag, title) ok\n");
  expect(repo.must([OPSBOX, "metadata"], "-g", "title", `${repo.folder}/paper.txt`)).toBe("On Pumps\n");

  const second = TestRepo.plain(repo.home, "second");
  second.annex("init");
  second.write({ "copy.txt": "the paper", "new.txt": "new" });
  second.annex("add", "--backend=MD5E");
  second.annex("metadata", "-s", "title=draft", "-s", "shelf=3", "copy.txt");
  expect(second.annex("metadata", "--from-catalog")).toContain("new.txt (no record) ok");
  expect(second.fields("copy.txt")).toMatchObject({ title: ["On Pumps"], tag: ["a", "b"], shelf: ["3"] });
  expect(second.annex("metadata", "--from-catalog", "copy.txt")).toBe("metadata copy.txt (unchanged) ok\n");
  second.annex("metadata", "--to-catalog");
  expect(existsSync(second.path("copy.meta")) || existsSync(second.path("copy.txt.meta"))).toBe(false);
});

test.each([["Deno", underDeno], ["Node", underNode]])("the bundle works under %s", (_, under) => {
  const repo = TestRepo.plain();
  repo.write({ "a.txt": "a" });
  const steps = [["init"], ["add", "--backend=SHA3_256E"], ["metadata", "-t", "x y", "a.txt"], ["info"]];
  for (const words of steps) expect(under("annex", words, repo.options)).toMatchObject({ code: 0, stderr: "" });
  expect(under("annex", ["sql", "--csv", "SELECT value FROM metadata"], repo.options).stdout).toBe("value\nx y\n");
});
