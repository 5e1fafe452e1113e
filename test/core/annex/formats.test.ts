import { copyFileSync, readFileSync } from "node:fs";
import { join } from "@std/path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { UserError } from "../../../core/cli/errors.ts";
import { unionMerge } from "../../../core/annex/branch/union.ts";
import { decodeBytes, encodeBytes } from "../../../core/annex/git/bytes.ts";
import { isKey, keyFromFileName, keyToFileName, parseKey } from "../../../core/annex/keys/key.ts";
import { formatPointer, linkTarget, parsePointer } from "../../../core/annex/keys/pointer.ts";
import { presentSubjects } from "../../../core/annex/logs/key_logs.ts";
import * as logs from "../../../core/annex/logs/line_logs.ts";
import { parseRequest } from "../../../core/annex/metadata/batch.ts";
import { parseMetadata, valueReader, withDeltas } from "../../../core/annex/metadata/log.ts";
import { compileFormat } from "../../../core/annex/query/format.ts";
import { folderValue, originalFolders, valueFolder, viewedName } from "../../../core/annex/views/names.ts";
import { parseFilter, refine } from "../../../core/annex/views/view.ts";
import { formatView, parseView } from "../../../core/annex/views/view_log.ts";
import { TestRepo } from "../../support/annex_repo.ts";
import { ROOT } from "../../support/program.ts";

const forAll = (...parts) => fc.assert(fc.property(...parts), { seed: 8, numRuns: 1500 });
const soup = (...pieces) => fc.array(fc.constantFrom(...pieces), { maxLength: 16 }).map((all) => all.join(""));
const anyText = soup(...' \n\t!+-%\\/:"&1aà∕😀', "\udcff");

test("any bytes survive decoding", () => {
  forAll(fc.uint8Array(), (bytes) => Buffer.from(bytes).equals(encodeBytes(decodeBytes(Buffer.from(bytes)))));
});

test("a key survives as a file name, a link and a pointer", () => {
  forAll(soup(..."-/&%:.a1é", "&a", "-s1", "--"), (name) => {
    const key = `URL--x${name}`;
    expect([
      keyFromFileName(keyToFileName(key)),
      parsePointer(formatPointer(key)),
      parsePointer(linkTarget("a/b", key)),
    ])
      .toEqual([key, key, key]);
    expect(parseKey(name) !== undefined).toBe(isKey(name));
  });
});

test("a value that is written wins over any log, even one from the future", () => {
  const junk = soup("9999999999.5s ", "1s ", "1 ", "0 ", "u ", "u\n", "x", " timestamp=9999999999s", "\n", "\r\n");
  forAll(junk, fc.constantFrom(logs.PRESENCE_LOG, logs.UUID_LOG, logs.MAP_LOG), (text, format) => {
    const merged = unionMerge(logs.withValue(format, text, "u", "0"), text);
    expect(logs.currentValues(format, merged).get("u")).toBe("0");
    expect(presentSubjects(text)).toEqual(presentSubjects(`\n${text}`));
  });
});

test("any metadata value survives the log, in whichever order its lines are merged", () => {
  forAll(anyText, anyText, (old, value) => {
    const first = withDeltas("", "", [{ name: "Tag", set: [old], unset: [] }]);
    const both = withDeltas(first, parseMetadata(first).clock, [{ name: "tag", set: [value], unset: [old] }]);
    const reversed = unionMerge(both.slice(first.length), first);
    for (const text of [both, reversed]) expect(parseMetadata(text).fields.get("tag").values).toEqual([value]);
  });
});

test("the quick reader of one field agrees with playing the log", () => {
  const log = soup(
    " a",
    " A",
    " a",
    " b",
    " +x",
    " +x",
    " +y",
    " -x",
    " +",
    " +!eCB5",
    " ",
    "\t",
    "\n2s",
    "\n0s",
    "\nz",
    "\r",
  );
  const read = valueReader("a");
  forAll(fc.constantFrom("1s", "1s a +x", "z"), log, fc.constantFrom("\n", "\n", ""), (...parts) => {
    expect(read(parts.join(""))).toEqual(parseMetadata(parts.join("")).fields.get("a")?.values ?? []);
  });
});

test("views, their folders and their files' names read back as they were written", () => {
  forAll(fc.array(anyText.filter(Boolean), { minLength: 1, maxLength: 3 }), (texts) => {
    const filters = texts.map((text, at) => ({
      field: texts[0] + at,
      kind: ["glob", "values", "exclude"][at],
      values: [text],
    }));
    const view = { parent: `refs/heads/${texts[0]}`, components: refine([], filters) };
    expect(parseView(formatView(view))).toEqual(view);
    expect(texts.map(valueFolder).map(folderValue)).toEqual(texts);
    const parts = texts.map((text) => text.replaceAll("/", "_"));
    expect(originalFolders(viewedName(`${parts.join("/")}.x`))).toEqual(parts.slice(0, -1));
  });
});

test("any filter, request, template or line of the view log is read or explained", () => {
  const marks = soup(...'=!?*[]{}":,\\$;-1a', '"file"', '"key"', '"fields"', "null", "${key", "View {");
  for (const parse of [parseFilter, parseRequest, parseView, (text) => compileFormat(text)({ key: "k" })]) {
    forAll(marks, (text) => {
      try {
        parse(text);
      } catch (error) {
        expect(error).toBeInstanceOf(UserError);
      }
    });
  }
});

test("a repository that git-annex 10.20230126 wrote opens, and what is not understood stays", () => {
  const fixture = (name) => join(ROOT, "test/fixtures/annex", name);
  const repo = TestRepo.plain();
  repo.attempt(["git"], ["fast-import", "--quiet"], { input: readFileSync(fixture("repository.fast-export")) });
  const schedule = repo.git("show", "git-annex:schedule.log");
  repo.git("checkout", "-q", "views/year=_;(tag=contract)");
  expect(repo.find("--anything")).toEqual(["2019/lease_%scans%.pdf"]);
  copyFileSync(fixture("viewlog"), repo.path(".git/annex/viewlog"));
  repo.annex("vpop");
  expect(repo.fields("scans/lease.pdf")).toEqual({ Author: ["Zoë Example"], tag: ["contract"], year: ["2019"] });
  expect(repo.find("--unlocked", "--inbackend=BLAKE2B160E", "--copies=archive:1", "--lackingcopies=1")).toEqual([
    "plan.txt",
  ]);
  expect(repo.annex("config", "--get", "annex.largefiles") + repo.annex("wanted", "archive")).toBe(
    "largerthan=1kb\nstandard\n",
  );
  repo.annex("metadata", "-t", "new", "plan.txt");
  expect(repo.git("show", "git-annex:schedule.log")).toBe(schedule);
});
