import type { Command } from "../core/cli/command.ts";
import { splitShellWords } from "../core/text/shell.ts";

/** `annex-shell`, also called `git-annex-shell`. */
export const command: Command = {
  name: "annex-shell",
  summary: "serve an annex over SSH, as git-annex-shell does",
  synopsis: ["COMMAND DIRECTORY [ARGUMENT...]", "-c LINE"],
  description: [
    "Clients of opsbox and of git-annex run this through ssh, under the name git-annex-shell. It can also be an " +
    "account's login shell, or the forced command of a key.",
    "The commands are configlist, p2pstdio and inannex, and git's own git-upload-pack, git-receive-pack and " +
    "git-upload-archive. All others are refused.",
  ],
  options: [{ short: "c", value: "LINE", help: "take the command from one line, as sshd gives it to a shell" }],
  optionPlacement: "first",
  exits: { usage: 1, version: 0, failure: 1 },
  exitCodes: {
    0: "success",
    1: "wrong usage, or something failed",
    100: "inannex found content that is being dropped",
  },
  environment: {
    GIT_ANNEX_SHELL_READONLY: "refuse to store or remove content, and refuse pushes",
    GIT_ANNEX_SHELL_APPENDONLY: "refuse to remove content",
    GIT_ANNEX_SHELL_LIMITED: "refuse git's own commands",
    GIT_ANNEX_SHELL_DIRECTORY: "refuse every repository but this one",
  },
  examples: {
    "annex-shell configlist /srv/archive.git": "show the UUID that clients will see",
    'GIT_ANNEX_SHELL_READONLY=true annex-shell -c "$SSH_ORIGINAL_COMMAND"': "in authorized_keys, let a key only read",
  },
  async run(args) {
    const words = [...splitShellWords(args.value("c") ?? ""), ...args.operands];
    return (await import("../core/annex/p2p/shell.ts")).runShell(words);
  },
};
