// Each format is read back by a program that we did not write.
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { renderRoff } from "../../../core/runbook/render/roff.ts";
import { hasPeers } from "../../support/peers.ts";
import { OPSBOX, outputOf, run } from "../../support/program.ts";
import { anyScript, documentOf, script, TRICKY_LINES } from "../../support/runbooks.ts";
import { tempFolder } from "../../support/temp.ts";

const ESCAPE = "\x1b[31mred";
const LINES = [...TRICKY_LINES, ESCAPE];
const EXPECTED = [...TRICKY_LINES, "\\x1b[31mred"];
const UTF8 = { LC_ALL: "C.UTF-8" };

// Each line stands in prose, in bold, in a list, in a heading, in an output example, as a file and as a reference.
const PLACES = ["D: @", "D: <b>@</b>", "N: - @", "O: .SS @", "O: @", "F: @", "S: [1] @"];
const SCRIPT = script(...PLACES.flatMap((place) => LINES.flatMap((line) => [place.split("@").join(line), "D:"])));
const SHEET = LINES.flatMap((line) => [`${line}\n`, `  ${line}\n`]).join("");

const doc = (format) =>
  outputOf([OPSBOX, "doc", "-f", format, "-w", "200", "1+step"], { cwd: tempFolder({ "1+step": SCRIPT }) });
const vsdfml = (format) => outputOf([OPSBOX, "vsdfml", "-", format], { input: SHEET });
const through = (words) => (input) => outputOf(words, { input, env: UTF8 }).replace(/.\x08/gu, "");
const asPage = (body) => `.TH SHEET 7 2024-01-01\n.SH SHEET\n${body}`;

const mandoc = through(["mandoc", "-Tutf8", "-Owidth=200"]);
const groff = through(["groff", "-man", "-Tutf8", "-rLL=200n", "-P-cbou"]);
const lynx = through(["lynx", "-stdin", "-dump", "-width=200", "-display_charset=utf-8"]);
const pandoc = (format) => (text) =>
  lynx(`<meta charset="utf-8">${through(["pandoc", "-f", format, "--no-highlight"])(text)}`);

function expectEachLine(text, times) {
  const flat = text.replace(/[ \u00a0]+/g, " ");
  expect(EXPECTED.map((line) => [line, flat.split(line).length - 1])).toEqual(EXPECTED.map((line) => [line, times]));
}

describe.runIf(hasPeers("mandoc", "groff", "lynx", "pandoc"))("text stays text", () => {
  test.each([
    ["text", "nothing", (text) => text],
    ["tty", "a terminal", (text) => text.replace(/\x1b\[[014]m/g, "")],
    ["man", "mandoc", mandoc],
    ["man", "groff", groff],
    ["html", "lynx", lynx],
    ["markdown", "pandoc", pandoc("commonmark")],
  ])("in doc's %s, read by %s", (format, _, read) => expectEachLine(read(doc(format)), PLACES.length));

  test.each([
    ["MAN", "nothing", (text) => text],
    ["TROFF", "mandoc", (body) => mandoc(asPage(body))],
    ["TROFF", "groff", (body) => groff(asPage(body))],
    ["HTML", "lynx", lynx],
    ["MEDIAWIKI", "pandoc", pandoc("mediawiki")],
  ])("in vsdfml's %s, read by %s", (format, _, read) => expectEachLine(read(vsdfml(format)), 2));
});

describe.runIf(hasPeers("mandoc"))("mandoc -Tlint", () => {
  test("has no warning for tricky text", () => {
    for (const input of [doc("man"), asPage(vsdfml("TROFF"))]) {
      expect(run(["mandoc", "-Tlint", "-Wwarning"], { input })).toEqual({ code: 0, stdout: "", stderr: "" });
    }
  });

  test("finds no error in the page of any script", () => {
    const pages = fc.sample(anyScript, { seed: 4, numRuns: 300 }).map((
      text,
      at,
    ) => [`${at}.7`, renderRoff(documentOf(text))]);
    const cwd = tempFolder(Object.fromEntries(pages));
    expect(run(["mandoc", "-Tlint", "-Werror", ...pages.map(([name]) => name)], { cwd }))
      .toEqual({ code: 0, stdout: "", stderr: "" });
  });
});
