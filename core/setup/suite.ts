import type { Command, Subcommand } from "../cli/command.ts";
import { ALIASES, commandNamed } from "../cli/suite.ts";

/** The descriptions that manuals, completions and installations are made from. */
export interface Suite {
  opsbox: Command;
  commands: readonly Command[];
  /** What `opsbox` does itself. */
  actions: readonly Subcommand[];
  /** Every name that a command can be called by, `opsbox` first. */
  names: readonly string[];
  find(name: string): Command | undefined;
}

/** The suite of these commands. */
export function describe(opsbox: Command, commands: readonly Command[]): Suite {
  const byName = Object.fromEntries([opsbox, ...commands].map((command) => [command.name, command]));
  const find = (name: string): Command | undefined => commandNamed(name, byName);
  const actions = visible(opsbox.subcommands).filter(({ name }) => !find(name));
  return { opsbox, commands, actions, find, names: [...Object.keys(byName), ...Object.keys(ALIASES).filter(find)] };
}

/** Whether a name is also that of git-annex's own programs, which opsbox stands in for only on request. */
export function isGitAnnexName(name: string): boolean {
  return name.startsWith("git-annex");
}

/** The options or subcommands that users are told of. */
export function visible<T extends { hidden?: boolean }>(all: readonly T[] = []): T[] {
  return all.filter(({ hidden }) => !hidden);
}
