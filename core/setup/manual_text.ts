import type { Command } from "../cli/command.ts";
import { UsageError } from "../cli/errors.ts";
import { helpText } from "../cli/help.ts";
import { didYouMean } from "../cli/suggest.ts";
import { FAMILIES, VERSION } from "../cli/suite.ts";
import { painter, terminalColumns } from "../text/terminal.ts";
import { wrap } from "../text/wrap.ts";
import { type Definition, manualOf, type Section } from "./manual.ts";
import { type Suite, visible } from "./suite.ts";

const INDENT = 4;

/** What `opsbox` alone shows: the commands by family. */
export function overview({ opsbox, actions, find }: Suite): string {
  const families = Object.entries(FAMILIES)
    .map(([title, names]) => ({ title, members: names.flatMap((name) => find(name) ?? []) }));
  const groups = [...families, { title: "opsbox itself", members: actions }];
  const column = Math.max(...groups.flatMap(({ members }) => members.map(({ name }) => name.length))) + INDENT;
  const entry = ({ name, summary }: { name: string; summary: string }): string =>
    `  ${name}`.padEnd(column) + filled(summary, column).join("\n").trimStart();
  return [
    filled(`opsbox ${VERSION} - ${opsbox.summary}`, 0).join("\n"),
    ...groups.map(({ title, members }) => [painter()("bold", title), ...members.map(entry)].join("\n")),
    "Run one with 'opsbox COMMAND', and read about it with 'opsbox help COMMAND'.",
  ].join("\n\n");
}

/** The manual of a command, of one of its subcommands, or of one of opsbox's own actions. */
export function manualText(suite: Suite, name: string, subcommand?: string): string {
  const command = suite.find(name);
  if (command) return subcommand === undefined ? render(manualOf(command)) : subcommandHelp(command, subcommand);
  return subcommandHelp(suite.opsbox, name);
}

function subcommandHelp(command: Command, name: string): string {
  const known = visible(command.subcommands);
  const subcommand = known.find((each) => each.name === name);
  if (subcommand) return `${helpText(command, subcommand)}\n`;
  throw new UsageError(`${command.name} has no command '${name}'${didYouMean(name, known.map((each) => each.name))}`);
}

function render(sections: Section[]): string {
  return sections.map((section) => `${painter()("bold", section.title)}\n${bodyOf(section).join("\n")}\n`).join("\n");
}

function bodyOf(section: Section): string[] {
  if (section.kind === "definitions") return section.items.flatMap((item) => defined(item, INDENT));
  if (section.kind === "lines") return section.items.map((line) => (" ".repeat(INDENT) + line).trimEnd());
  return section.items.flatMap((text) => ["", ...filled(text, INDENT)]).slice(1);
}

function defined({ term, meaning, below = [] }: Definition, indent: number): string[] {
  const lead = " ".repeat(indent) + painter()("bold", term);
  const lines = filled(meaning, indent + INDENT);
  const head = term.length < INDENT
    ? [lead + lines[0].slice(indent + term.length), ...lines.slice(1)]
    : [lead, ...lines];
  return [...head, ...below.flatMap((item) => defined(item, indent + INDENT))];
}

function filled(text: string, indent: number): string[] {
  return wrap(text, Math.min(terminalColumns(), 100) - indent).map((line) => " ".repeat(indent) + line);
}
