import type { Arguments } from "../core/cli/arguments.ts";
import type { Command } from "../core/cli/command.ts";
import { UsageError } from "../core/cli/errors.ts";
import { warn, write } from "../core/cli/output.ts";
import { writePaged } from "../core/cli/pager.ts";
import { composeDocument, describeMenu } from "../core/runbook/document.ts";
import { currentMenu, findEntry, placeOf } from "../core/runbook/locate.ts";
import { type Entry, readEntry, sourcePath } from "../core/runbook/menu.ts";
import { type Format, formatOfFile, FORMATS, renderDocument } from "../core/runbook/render/formats.ts";
import { paintAnsi, painter, terminalColumns } from "../core/text/terminal.ts";

const NARROWEST = 20;
const WIDEST_BY_DEFAULT = 100;
const WIDEST = 1000;

export const command: Command = {
  name: "doc",
  summary: "show the documentation of recovery scripts and their menus",
  synopsis: [
    "[--format FORMAT] [--width N] [-o FILE] [SCRIPT | MENU | KEY]",
    "--book [DIR] [-o FILE.html]",
    "--lint [DIR] [--json]",
  ],
  description: [
    "Makes a manual page of a script's tagged comments, such as '# D: TEXT'. The tags are D (description), R (whether " +
    "it may be run again), O (output example), L (limitations), N (notes), F (files), S (references) and T (duration). " +
    "'# &: x:MY%TITLE' declares a further section with the tag 'x:'.",
    "In the text, '- ' starts a list item and '/-' ends the list. An empty tag leaves an empty line, <br> breaks the " +
    "line, <pre> keeps lines as typed, and <b>, <i> and <u> select fonts.",
    "Menu points are files, and menus are folders, named KEY:name or KEY+name. A KEY, or several as in 2/1, is looked " +
    "up in the current menu. Without an argument, doc lists that menu and asks.",
  ],
  options: [
    { long: "format", short: "f", value: "FORMAT", choices: FORMATS, help: "by default tty on a terminal, else text" },
    { long: "width", short: "w", value: "N", help: "columns for tty and text; by default the terminal's, up to 100" },
    {
      long: "output",
      short: "o",
      value: "FILE",
      help: "write to this file, by default in the format that its name implies",
    },
    { long: "book", help: "make one HTML handbook of the whole menu tree" },
    { long: "lint", help: "report missing and faulty documentation in the menu tree" },
    { long: "json", help: "print the document, or the problems of --lint, as JSON" },
  ],
  exits: { usage: 4, version: 5, failure: 2 },
  exitCodes: {
    0: "done",
    1: "--lint found problems, or --book could not read a part of the tree",
    2: "no such menu point, or a file could not be read or written",
    4: "wrong usage, or -h",
    5: "-V",
  },
  files: {
    "etc/edrc.cfg": "SCRIPTS_BASEDIR names the folder of the main menu; by default scripts",
    "_title": "in a menu's folder: its title on the first line, then its documentation",
  },
  environment: { EDRC_ENTRY_DIR: "the folder of the current menu", PAGER: "shows long output on a terminal" },
  isBrief: true,
  examples: {
    "doc 2/1": "show point 1 of menu 2",
    "doc --book scripts -o handbook.html": "make a handbook to print",
    "doc --lint scripts": "find what is undocumented",
  },
  run(args) {
    if (args.operands.length > 1) throw new UsageError("give one script, menu or key");
    const [wanted] = args.operands;
    if (args.has("book")) return runOnTree("book", args);
    if (args.has("lint")) return runOnTree("lint", args);
    if (wanted) return show(findEntry(wanted), args);
    return import("../core/runbook/prompt.ts").then(({ askForEntry }) => show(askForEntry(), args));
  },
};

async function runOnTree(mode: "book" | "lint", args: Arguments): Promise<number> {
  const allowed = mode === "book" ? ["book", "output"] : ["lint", "json"];
  const misfit = args.options.find(({ name }) => !allowed.includes(name));
  if (misfit) throw new UsageError(`${misfit.spelling} cannot be used with --${mode}`);
  const top = args.operands[0] ? findEntry(args.operands[0]) : currentMenu();
  const { reportFlaws, writeBook } = await import("../core/runbook/tree_actions.ts");
  const isClean = mode === "book" ? writeBook(top, args.value("output")) : reportFlaws(top, args.has("json"));
  return isClean ? 0 : 1;
}

async function show(entry: Entry, args: Arguments): Promise<number> {
  const output = args.value("output");
  const format = args.value("format") as Format | undefined ?? (args.has("json") ? "json" : formatFor(output));
  const width = args.integer("width", NARROWEST) ?? Math.max(NARROWEST, Math.min(terminalColumns(), WIDEST_BY_DEFAULT));
  if (width > WIDEST) throw new UsageError(`--width can be at most ${WIDEST}`);

  const own = readEntry(entry);
  for (const { line, message, hidesText } of own.problems) {
    if (hidesText) warn(`${sourcePath(entry)}:${line}: ${message}`);
  }
  const document = composeDocument(entry, own, placeOf(entry), entry.isMenu ? describeMenu(entry) : []);
  const text = await renderDocument(document, format, width);
  if (output !== undefined) {
    (await import("../core/runbook/output_file.ts")).saveOutput(output, text, [sourcePath(entry)]);
  } else if (format === "tty" || format === "text") await writePaged(text);
  else write(text);
  return 0;
}

function formatFor(output: string | undefined): Format {
  if (output !== undefined) return formatOfFile(output);
  return painter() === paintAnsi ? "tty" : "text";
}
