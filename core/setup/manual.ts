import { type Command, type Option, STANDARD_OPTIONS, type Subcommand } from "../cli/command.ts";
import { optionHelp, optionTerm } from "../cli/help.ts";
import { visible } from "./suite.ts";

/** A term and its meaning. `below` are the terms that belong to it, such as a subcommand's options. */
export interface Definition {
  term: string;
  meaning: string;
  below?: Definition[];
}

/** A section of a manual: paragraphs to fill, lines to keep as they are, or definitions. */
export type Section =
  | { title: string; kind: "paragraphs" | "lines"; items: readonly string[] }
  | { title: string; kind: "definitions"; items: Definition[] };

/** The sections of a command's manual, for the terminal and the man page alike. */
export function manualOf(command: Command): Section[] {
  const { name, summary, synopsis, description, options, exitCodes, environment, files, examples } = command;
  const subcommands = visible(command.subcommands);
  const shared = sharedOptions(subcommands);
  const exampleLines = Object.entries(examples).flatMap(([line, purpose]) => ["", `# ${purpose}`, line]).slice(1);
  const sections: Section[] = [
    { title: "NAME", kind: "paragraphs", items: [`${name} - ${summary}`] },
    { title: "SYNOPSIS", kind: "lines", items: synopsis.map((line) => `${name} ${line}`.trimEnd()) },
    { title: "DESCRIPTION", kind: "paragraphs", items: description },
    { title: "COMMANDS", kind: "definitions", items: subcommands.map((each) => defineSubcommand(each, shared)) },
    { title: "SHARED OPTIONS", kind: "definitions", items: [...shared].map(defineOption) },
    { title: "OPTIONS", kind: "definitions", items: visible([...options, ...STANDARD_OPTIONS]).map(defineOption) },
    { title: "ENVIRONMENT", kind: "definitions", items: defineEach(environment) },
    { title: "FILES", kind: "definitions", items: defineEach(files) },
    { title: "EXIT STATUS", kind: "definitions", items: defineEach(exitCodes) },
    { title: "EXAMPLES", kind: "lines", items: exampleLines },
    { title: "SEE ALSO", kind: "paragraphs", items: name === "opsbox" ? [] : ["opsbox(1)"] },
  ];
  return sections.filter(({ items }) => items.length > 0);
}

const MOST_REPEATS = 3;

/** Options that so many subcommands take that they are explained once, and only named with each. */
function sharedOptions(subcommands: readonly Subcommand[]): Set<Option> {
  const all = subcommands.flatMap(({ options }) => visible(options));
  return new Set(all.filter((option) => all.filter((other) => other === option).length > MOST_REPEATS));
}

function defineSubcommand({ name, operands = "", summary, options }: Subcommand, shared: Set<Option>): Definition {
  const named = visible(options).filter((option) => shared.has(option)).map(({ long, short }) =>
    long ? `--${long}` : `-${short}`
  );
  const below = visible(options).filter((option) => !shared.has(option)).map(defineOption);
  if (named.length > 0) below.push({ term: "shared options", meaning: named.join(" ") });
  return { term: `${name} ${operands}`.trimEnd(), meaning: summary, below };
}

function defineOption(option: Option): Definition {
  return { term: optionTerm(option), meaning: optionHelp(option) };
}

function defineEach(meanings: Readonly<Record<string, string>> = {}): Definition[] {
  return Object.entries(meanings).map(([term, meaning]) => ({ term, meaning }));
}
