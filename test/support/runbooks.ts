import fc from "fast-check";
import { join } from "@std/path";
import { composeDocument } from "../../core/runbook/document.ts";
import { renderTerminal } from "../../core/runbook/render/terminal.ts";
import { parseScript } from "../../core/runbook/script.ts";
import { ROOT } from "./program.ts";

export const EXAMPLES = join(ROOT, "examples", "runbooks");

/** A script whose comments are these lines. */
export const script = (...lines) => `#!/bin/sh\n${lines.map((line) => `# ${line}\n`).join("")}`;

/** The whole document of a script's text. */
export function documentOf(text) {
  const entry = { path: "1:step", fileName: "1:step", isMenu: false };
  const place = { baseFolder: "/srv/scripts", menuPath: ["scripts", "1:step"] };
  return composeDocument(entry, parseScript(text, entry.fileName), place, []);
}

/** The body of a script's only section as lines of `columns`, without the title and the margin. */
export function shown(lines, columns = 76, isStyled = false) {
  const { sections } = parseScript(script(...lines), "1:step");
  return renderTerminal({ sections }, columns + 4, isStyled).split("\n").slice(1, -1).map((line) => line.slice(4));
}

/** Text that would be markup in one of the output formats, but is none in a script or sheet. */
export const TRICKY_LINES = [
  ".TH OTHER 1",
  ".so /etc/motd",
  "'br",
  "C:\\temp\\new \\fB \\n(.l \\",
  "<script>alert(1)</script>",
  "<img src=x onerror=alert(2)> &amp; &",
  "[[Main Page]] {{subst}} ''two'' ~~~~",
  "*stars* _lines_ `ticks` [a](b) ![c](d)",
  "1. first",
  "== title ==",
  "> quote | cell",
  "</nowiki> ``` --> Zürich 東京",
];

const PIECES = [
  ..."D: R: O: L: N: F: S: T: &: e: e:MY%PART - /- .SS [A] <pre> </pre> <br> <b> </b> <i> </i> <u> </u>".split(" "),
  ...["<so>", "</so>", "#", "\t", " ", ".", "'", "\\", "\x1b[31m", "\0", "word", "東京", "é", "\u0301", "😀"],
];
const line = fc.array(fc.oneof({ arbitrary: fc.constantFrom(...PIECES), weight: 5 }, fc.string({ unit: "binary" })))
  .map((pieces) => pieces.join(" "));

/** Scripts made of the format's own pieces in any order, among arbitrary characters. */
export const anyScript = fc.array(
  fc.tuple(fc.constantFrom("# D: ", "# D: ", "# O: ", "# S: ", "# F: ", "# e: ", "# ", ""), line),
  { size: "medium" },
).map((lines) => lines.map((parts) => parts.join("")).join("\n"));
