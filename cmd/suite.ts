import type { Arguments } from "../core/cli/arguments.ts";
import type { Command, Subcommand } from "../core/cli/command.ts";
import { UsageError } from "../core/cli/errors.ts";
import { print, printJson, write } from "../core/cli/output.ts";
import { writePaged } from "../core/cli/pager.ts";
import { didYouMean } from "../core/cli/suggest.ts";
import { COMMAND_NAMES } from "../core/cli/suite.ts";
import { complete } from "../core/setup/completion/complete.ts";
import { completionScript, SHELLS } from "../core/setup/completion/scripts.ts";
import { examine, formatDiagnosis } from "../core/setup/doctor.ts";
import { install, uninstall } from "../core/setup/install.ts";
import { manualText, overview } from "../core/setup/manual_text.ts";
import { describe, isGitAnnexName, type Suite } from "../core/setup/suite.ts";
import licenses from "../dist/licenses.txt" with { type: "text" };
import { LOADERS } from "./commands.ts";

interface Action extends Subcommand {
  mostOperands: number;
  run(args: Arguments, suite: Suite): number | void | Promise<void>;
}

const PREFIX = { long: "prefix", value: "DIR", help: "by default /usr/local for root, else a folder of this user's" };

const ACTIONS: readonly Action[] = [{
  name: "install",
  summary: "install opsbox with its commands, man pages and shell completions",
  options: [PREFIX, { long: "git-annex", help: "also install the names git-annex and git-annex-shell" }],
  mostOperands: 0,
  run: (args, suite) => install(suite, args.value("prefix"), args.has("git-annex")) ? 0 : 1,
}, {
  name: "uninstall",
  summary: "remove what install put there; configuration and data stay",
  options: [PREFIX],
  mostOperands: 0,
  run: (args, suite) => uninstall(suite, args.value("prefix")) ? 0 : 1,
}, {
  name: "help",
  operands: "[COMMAND [SUBCOMMAND]]",
  summary: "show a command's manual",
  mostOperands: 2,
  run: ({ operands: [name = "opsbox", subcommand] }, suite) => writePaged(manualText(suite, name, subcommand)),
}, {
  name: "doctor",
  summary: "show the home in use, the configuration found and the optional programs",
  options: [{ long: "json", help: "print it as JSON" }],
  mostOperands: 0,
  run: (args, suite) => args.has("json") ? printJson(examine(suite)) : print(formatDiagnosis(examine(suite))),
}, {
  name: "completions",
  operands: SHELLS.join("|"),
  summary: "print the script that makes a shell complete the commands",
  mostOperands: 1,
  run: ({ operands: [shell] }, suite) =>
    write(completionScript(shell, suite.names.filter((name) => !isGitAnnexName(name)))),
}, {
  name: "licenses",
  summary: "show the licences of opsbox and of what it contains",
  mostOperands: 0,
  run: () => writePaged(licenses),
}, {
  // The colon keeps the word at the cursor from being an option, or from being dropped when it is empty.
  name: "complete",
  operands: ":CURRENT COMMAND [WORD...]",
  summary: "list what can be typed next",
  hidden: true,
  mostOperands: Infinity,
  run: ({ operands: [current = ":", ...before] }, suite) =>
    complete(suite, before, current.slice(1)).forEach(({ word, meaning }) => print(`${word}\t${meaning}`)),
}];

/** `opsbox` itself, which knows the descriptions of all other commands. */
export async function loadSuite(): Promise<Command> {
  const commands = await Promise.all(COMMAND_NAMES.map(async (name) => (await LOADERS[name]()).command));
  const opsbox: Command = {
    name: "opsbox",
    summary: "log checking, job control, runbooks and file metadata in one executable",
    synopsis: ["COMMAND [ARGUMENT...]"],
    description: [
      "'opsbox COMMAND' and a link named COMMAND do the same. 'opsbox install' makes those links.",
      "Configuration and data are in the home, under etc/ and var/. That is $OPSBOX_HOME; else the folder above " +
      "the one that the command was called from, if its etc/ has edrc.cfg or the command's own .cfg; else opsbox/ " +
      "in the user's data folder.",
    ],
    options: [],
    subcommands: [...commands.map(({ name, summary }) => ({ name, summary })), ...ACTIONS],
    optionPlacement: "first",
    exits: { usage: 4, version: 5, failure: 2 },
    exitCodes: {
      0: "done",
      1: "install or uninstall left a part undone",
      2: "failure",
      4: "wrong usage, or -h",
      5: "-V",
    },
    environment: { OPSBOX_HOME: "the home", NO_COLOR: "turns colour off", PAGER: "shows long output on a terminal" },
    examples: {
      "opsbox lgcheck /var/log": "check this host's logs",
      "sudo opsbox install": "install for all users",
      "opsbox help jobstart": "read a manual",
    },
    run: (args) => runAction(args, describe(opsbox, commands)),
  };
  return opsbox;
}

async function runAction(args: Arguments, suite: Suite): Promise<number> {
  const action = ACTIONS.find((each) => each === args.subcommand);
  const surplus = args.operands[action?.mostOperands ?? 0];
  if (surplus === undefined) return await (action ? action.run(args, suite) : print(overview(suite))) ?? 0;
  if (action) throw new UsageError(`unexpected argument '${surplus}' after ${action.name}`);
  const known = [...suite.commands, ...suite.actions].map(({ name }) => name);
  throw new UsageError(`unknown command '${surplus}'${didYouMean(surplus, known)}`);
}
