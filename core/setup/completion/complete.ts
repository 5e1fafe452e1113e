import { spellings } from "../../cli/arguments.ts";
import { type Command, type Option, STANDARD_OPTIONS, type Subcommand } from "../../cli/command.ts";
import { programName } from "../../platform/invocation.ts";
import { type Suite, visible } from "../suite.ts";

/** A word that could be typed. */
export interface Candidate {
  word: string;
  meaning: string;
}

/** What can stand where `current` is begun, after the words `before`. With none, the shell offers file names. */
export function complete(suite: Suite, [program = "", ...before]: readonly string[], current: string): Candidate[] {
  const command = suite.find(programName(program));
  if (!command) return [];
  if (command === suite.opsbox && suite.find(before[0])) return complete(suite, before, current);
  const isHelp = command === suite.opsbox && before[0] === "help";
  const candidates = isHelp ? topics(suite, before.slice(1)) : candidatesOf(command, before, current);
  return candidates.filter(({ word }) => word.startsWith(current));
}

function topics(suite: Suite, before: readonly string[]): Candidate[] {
  return before.length > 1 ? [] : subcommandsOf(suite.find(before[0] ?? "opsbox"));
}

function subcommandsOf(command: Command | undefined): Candidate[] {
  return visible(command?.subcommands).map(({ name, summary }) => ({ word: name, meaning: summary }));
}

function candidatesOf(command: Command, before: readonly string[], current: string): Candidate[] {
  let options = [...command.options, ...STANDARD_OPTIONS];
  let subcommand: Subcommand | undefined;
  let operands = 0;
  let wantsValue: Option | undefined;
  const spelled = (word: string): Option | undefined => options.find((option) => spellings(option).includes(word));
  for (const word of before) {
    if (wantsValue) wantsValue = undefined;
    else if (word === "--") return [];
    else if (word.startsWith("-")) wantsValue = spelled(word)?.value ? spelled(word) : undefined;
    else if (++operands === 1) {
      subcommand = command.subcommands?.find(({ name }) => name === word);
      options = [...subcommand?.options ?? [], ...options];
      if (!subcommand && command.optionPlacement === "first") return [];
    }
  }
  if (wantsValue) return plain(wantsValue.choices);
  const joined = /^(--[^=]+)=/.exec(current)?.[1];
  if (joined) return plain(spelled(joined)?.choices?.map((choice) => `${joined}=${choice}`));
  if (current.startsWith("-")) {
    return visible(options).flatMap((option) => spellings(option).map((word) => ({ word, meaning: option.help })));
  }
  if (operands === 0) return subcommandsOf(command);
  // Operands such as `start|stop` list their own choices.
  return operands === 1 ? plain(/^\[?([a-z]+(?:\|[a-z]+)+)\]?$/.exec(subcommand?.operands ?? "")?.[1].split("|")) : [];
}

function plain(words: readonly string[] = []): Candidate[] {
  return words.map((word) => ({ word, meaning: "" }));
}
