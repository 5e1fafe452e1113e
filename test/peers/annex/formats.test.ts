import { symlinkSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { zipSync } from "fflate";
import { describe, expect, test } from "vitest";
import { BACKENDS, urlKey } from "../../../core/annex/keys/backends.ts";
import { mimeOfFile } from "../../../core/match/mime.ts";
import { AWKWARD_NAMES, OURS, TestRepo, THEIRS } from "../../support/annex_repo.ts";
import { hasPeers } from "../../support/peers.ts";
import { outputOf } from "../../support/program.ts";
import { savedForms } from "../../support/saved_forms.ts";
import { tempFolder } from "../../support/temp.ts";

function expectSameAnswers(repo, questions) {
  for (const words of questions) {
    const [ours, theirs] = [OURS, THEIRS].map((program) => repo.attempt(program, words));
    expect.soft([ours.code, ours.stdout], `${words.join(" ")}\n${ours.stderr}`).toEqual([theirs.code, theirs.stdout]);
  }
}

describe.runIf(hasPeers("git-annex"))("beside git-annex", () => {
  test("every backend makes keys that git-annex verifies", () => {
    const repo = TestRepo.create();
    const attributes = BACKENDS.map((backend) => `${backend}.* annex.backend=${backend}\n`).join("");
    repo.commitFiles({ ".gitattributes": attributes, ...Object.fromEntries(BACKENDS.map((b) => [`${b}.tar.gz`, b])) });
    expect(repo.must(THEIRS, "find", "--format=${backend} ").trim().split(" ").sort()).toEqual([...BACKENDS].sort());
    expect(repo.must(THEIRS, "fsck")).not.toMatch(/fixing|failed/);
    const url = `http://127.0.0.1:1/a,b c?${"long/".repeat(20)}`.replace(" ", "%20");
    repo.must(THEIRS, "addurl", "--relaxed", "--file=web", url);
    expect(repo.annex("lookupkey", "web")).toBe(`${urlKey(url)}\n`);
  });

  test("both programs stage the same tree for the same files and settings", () => {
    const names = [...AWKWARD_NAMES, "a.toolong.ab", "q..x", "s.", "t.c-", "u.éé", "z.1.2.3", "n".repeat(255)];
    const trees = [OURS, THEIRS].map((program) => {
      const repo = TestRepo.create({}, program);
      repo.must(program, "config", "--set", "annex.largefiles", "not (include=*.c or smallerthan=3)");
      repo.git("config", "annex.addunlocked", "include=*.doc");
      repo.write({
        ...Object.fromEntries(names.map((name) => [`deep/er/${name}`, name + name])),
        ".gitattributes":
          "*.md annex.largefiles=nothing\nforced.c annex.largefiles=(largerthan=1)and(mimeencoding=us-ascii)\n",
        ".gitignore": "*.o\n",
        ...Object.fromEntries(
          ["a.c", "forced.c", "a.md", "a.o", "a.doc", ".hidden/big", "deep/.big"].map((n) => [n, "text\n"]),
        ),
        "tiny": "1",
      });
      symlinkSync("a.c", repo.path("link"));
      repo.must(program, "add");
      return repo.git("ls-files", "--stage");
    });
    expect(trees[0]).toBe(trees[1]);
    expect(trees[0].match(/^120000/gm)).toHaveLength(names.length + 2);
  });

  test("settings, statistics, templates and keys of other backends read the same", () => {
    const repo = TestRepo.create({ "a.txt": "a".repeat(1234), "sub/b c": "b", "sub/twin": "b", "gone": "g" });
    repo.write({ "sub/skein.x": "s" });
    repo.must(THEIRS, "add", "--backend=SKEIN256E", "sub");
    repo.must(THEIRS, "addurl", "--relaxed", "--file=web", "http://127.0.0.1:1/x");
    repo.annex("metadata", "-t", "old", "gone");
    repo.git("rm", "-q", "gone");
    repo.git("commit", "-qm", "more");
    expectSameAnswers(repo, [["numcopies"], ["mincopies"], ["group", "here"], ["wanted", "here"]]);
    repo.annex("config", "--set", "annex.synccontent", "true");
    repo.annex("mincopies", "2");
    repo.annex("groupwanted", "own", "not copies=own:3");
    repo.annex("unused");
    expectSameAnswers(repo, [
      ["config", "--get", "annex.synccontent"],
      ["mincopies"],
      ["groupwanted", "own"],
      ...[".", "sub", "a.txt", "./web", "here", "main"].flatMap((name) => [["info", name], ["info", "--json", name]]),
      ["info", "--bytes", "sub"],
      [
        "find",
        "--anything",
        "--format=${escaped_file;-12}|${humansize;9} ${keyname} ${mtime} ${hashdirmixed}\\t\\101\\n",
      ],
      ["find", "--branch=main^", "--anything", "--json"],
      ["find", "sub/twin", "a.txt", "sub", "nothing"],
      ["find", "--accessedwithin=1h5m", "--securehash"],
      ["find", "--in=here@{now}"],
      ["whereis"],
      ["whereis", "--json", "--all"],
      ["whereis", "--branch=main^"],
      ["whereis", "--format=${file} ${uuid}\\n"],
      ["whereis", "--format=${file} ${url}\\n"],
      ["metadata", "--unused"],
      ["metadata", "--all", "--json", "--metadata", "tag=old"],
      ["metadata", "--branch=main^", "-g", "tag"],
    ]);
  });

  test("batch requests get the same answers", () => {
    const repo = TestRepo.create({ "a b": "a", ".plain": "p" });
    repo.annex("metadata", "-t", "x", "a b");
    const requests = ['{"file":"a b"}', '{"file":".plain"}', '{"file":"none"}', '{"key":"WORM--k"}'];
    const cases = [
      [["metadata", "--json"], requests],
      ...["find", "whereis", "lookupkey"].map((c) => [[c], ["a b", ".plain"]]),
    ];
    for (const [words, lines] of cases) {
      const ask = (program) => repo.attempt(program, [...words, "--batch"], { input: `${lines.join("\n")}\n` }).stdout;
      expect(ask(OURS)).toBe(ask(THEIRS));
    }
  });

  test("a change outlives a journal that git-annex commits later", () => {
    const repo = TestRepo.create({ a: "a" });
    repo.must(THEIRS, "metadata", "-c", "annex.alwayscommit=false", "-t", "theirs", "a");
    repo.annex("metadata", "-t", "ours", "a");
    repo.must(THEIRS, "describe", "here", "commits the journal");
    for (const program of [THEIRS, OURS]) expect(repo.fields("a", program)).toEqual({ tag: ["ours", "theirs"] });
  });
});

test.runIf(hasPeers("file"))("common content gets the type and encoding that file gives it", () => {
  const bytes = (text) => Buffer.from(text, "latin1");
  const files = {
    ...savedForms("Grüße aus dem Büro\nund noch eine Zeile\n"),
    ascii: "plain words\n",
    script: "#!/bin/sh\necho hi\n",
    python: "#!/usr/bin/env python3\nprint(1)\n",
    html: "<!DOCTYPE html>\n<html><body>x</body></html>\n",
    xml: '<?xml version="1.0"?>\n<a/>\n',
    svg: '<svg xmlns="http://www.w3.org/2000/svg"></svg>\n',
    json: '{"a": [1, 2]}\n',
    csv: "a,b,c\n1,2,3\n4,5,6\n",
    c: "#include <stdio.h>\nint main() {}\n",
    pdf: bytes("%PDF-1.4\n%\xe2\xe3\0\n"),
    png: bytes("\x89PNG\r\n\x1a\n\0\0\0\rIHDR\0\0\0\x01\0\0\0\x01\x08\x02\0\0\0"),
    jpeg: bytes("\xff\xd8\xff\xe0\0\x10JFIF\0\x01\x01\0\0\x01\0\x01\0\0"),
    gzip: gzipSync("x"),
    zip: zipSync({ "a.txt": bytes("x") }),
    noise: bytes("\x01\x02\x03\x00\x99\x07\x05"),
    empty: "",
  };
  const folder = tempFolder(files);
  for (const name of Object.keys(files)) {
    const { type, encoding } = mimeOfFile(`${folder}/${name}`);
    expect.soft(`${type}; charset=${encoding}\n`, name).toBe(outputOf(["file", "-b", "--mime", `${folder}/${name}`]));
  }
});
