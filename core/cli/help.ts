import { wrap } from "../text/wrap.ts";
import { spellings } from "./arguments.ts";
import { type Command, type Option, STANDARD_OPTIONS, type Subcommand } from "./command.ts";

const WIDTH = 100;
const WIDEST_TERM = 30;

/** An option as help shows it, such as `-o, --output FILE`. */
export function optionTerm(option: Option): string {
  return spellings(option).join(", ") + (option.value ? ` ${option.value}` : "");
}

/** What an option does, with the values that it allows. */
export function optionHelp({ help, choices }: Option): string {
  return choices ? `${help} (${choices.join(", ")})` : help;
}

/** The text of `-h`, for a command or for one of its subcommands. */
export function helpText(command: Command, subcommand?: Subcommand): string {
  const name = subcommand ? `${command.name} ${subcommand.name}` : command.name;
  const synopsis = subcommand ? [subcommand.operands ?? ""] : command.synopsis;
  const options = [...subcommand?.options ?? [], ...command.options, ...STANDARD_OPTIONS];
  const actions = subcommand ? [] : (command.subcommands ?? []).filter(({ hidden }) => !hidden);
  const examples = Object.entries(command.examples).filter(([line]) => !subcommand || line.includes(name));
  return [
    `${name} - ${(subcommand ?? command).summary}`,
    section("Usage", synopsis.map((line) => `  ${name} ${line}`.trimEnd())),
    section("Commands", definitions(actions.map((each) => [`${each.name} ${each.operands ?? ""}`, each.summary]))),
    section("Options", definitions(options.filter((each) => !each.hidden).map((o) => [optionTerm(o), optionHelp(o)]))),
    section("Examples", examples.flatMap(([line, purpose]) => [`  # ${purpose}`, `  ${line}`])),
    subcommand ? "" : section("Exit codes", definitions(Object.entries(command.exitCodes))),
  ].filter(Boolean).join("\n\n");
}

/** Terms and their meanings in two aligned columns. */
export function definitions(pairs: (readonly [string, string])[]): string[] {
  const column = Math.max(0, ...pairs.map(([term]) => term.length).filter((length) => length <= WIDEST_TERM)) + 4;
  return pairs.flatMap(([term, meaning]) => {
    const lines = wrap(meaning, WIDTH - column).map((line) => " ".repeat(column) + line);
    if (term.length > WIDEST_TERM) return [`  ${term}`, ...lines];
    return [`  ${term}`.padEnd(column) + lines[0].trimStart(), ...lines.slice(1)];
  });
}

function section(title: string, lines: string[]): string {
  return lines.length > 0 ? `${title}:\n${lines.join("\n")}` : "";
}
