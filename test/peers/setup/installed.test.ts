import { readdirSync } from "node:fs";
import { join } from "@std/path";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { findProgram } from "../../../core/platform/programs.ts";
import { powerShellQuote, shellLine } from "../../../core/text/shell.ts";
import { hasPeers, hasPowerShell, POWERSHELL_ENV } from "../../support/peers.ts";
import { OPSBOX, outputOf, run } from "../../support/program.ts";
import { makeFolder, removeFolder } from "../../support/temp.ts";
import { onTerminal } from "../../support/terminal.ts";

const COMPLETIONS = [
  ["opsbox scriptt", "opsbox scripttitle"],
  ["opsbox lgcheck --fail", "opsbox lgcheck --fail-on"],
  ["doc --format mark", "doc --format markdown"],
  ["doc --format=js", "doc --format=json"],
  ["annex add --dry", "annex add --dry-run"],
  ["opsbox help vsd", "opsbox help vsdfml"],
  ["lgcheck logs/m", "lgcheck logs/mail.log"],
];

let home, env;

beforeAll(() => {
  home = makeFolder({
    "logs/mail.log": "",
    ".bashrc": "source /usr/share/bash-completion/bash_completion; PS1='ready> '\n",
    ".zshrc": "fpath=(~/.local/share/zsh/site-functions $fpath); autoload -U compinit; compinit -u; PS1='ready> '\n",
    "by_source/.zshrc": "autoload -U compinit; compinit -u; source <(opsbox completions zsh); PS1='ready> '\n",
    ".config/fish/config.fish": "set fish_autosuggestion_enabled 0; function fish_prompt; echo 'ready> '; end\n",
    // Without this folder, fish starts to read all man pages.
    ".local/share/fish/generated_completions/none": "",
  });
  env = { HOME: home, PATH: `${home}/.local/bin:/usr/bin:/bin`, LANG: "C.UTF-8", TERM: "screen" };
  outputOf([OPSBOX, "install", "--prefix", join(home, ".local"), "--git-annex"]);
});
afterAll(() => removeFolder(home));

describe.runIf(hasPeers("tmux", "bash", "zsh", "fish", "/usr/share/bash-completion/bash_completion"))("Tab", () => {
  test.each(["bash", "zsh", "ZDOTDIR=by_source zsh", "fish"])("completes in %s", async (shell) => {
    const settings = Object.entries(env).map((pair) => pair.join("="));
    const { press, showing } = onTerminal(`${shellLine(["env", "-i", ...settings])} ${shell}`, { cwd: home });
    await showing("ready>");
    for (const [typed, completed] of COMPLETIONS) {
      press(typed, "Tab");
      await showing(`ready> ${completed}`);
      press("C-u");
    }
  });
});

test.runIf(hasPowerShell())("Tab completes in PowerShell", () => {
  const script = `
    opsbox completions powershell | Out-String | Invoke-Expression
    foreach ($typed in ${COMPLETIONS.map(([typed]) => powerShellQuote(typed)).join()}) {
      $found = TabExpansion2 $typed $typed.Length
      $typed.Substring(0, $found.ReplacementIndex) + $found.CompletionMatches[0].CompletionText
    }`;
  const words = [findProgram("pwsh"), "-NoProfile", "-NonInteractive", "-Command", script];
  const shown = outputOf(words, { cwd: home, env: { ...env, ...POWERSHELL_ENV } });
  // PowerShell starts a relative path with a dot.
  expect(shown.replace("./", "").trim().split("\n")).toEqual(COMPLETIONS.map(([, completed]) => completed));
});

describe.runIf(hasPeers("mandoc", "man"))("the man pages", () => {
  test("are there for every name, and mandoc has no warning", () => {
    const cwd = join(home, ".local/share/man/man1");
    expect(readdirSync(cwd).sort()).toEqual(readdirSync(join(home, ".local/bin")).map((name) => `${name}.1`).sort());
    expect(run(["mandoc", "-Tlint", "-Wwarning", ...readdirSync(cwd)], { cwd }))
      .toEqual({ code: 0, stdout: "", stderr: "" });
  });

  test.each(["lgcheck", "annex", "opsbox"])("let man say of %s what opsbox help says", (name) => {
    const words = (text) => text.trim().split(/\s+/).join(" ");
    const wide = { env: { ...env, MANWIDTH: "1000", MANPATH: undefined } };
    expect(words(outputOf(["man", name], wide))).toContain(words(outputOf([OPSBOX, "help", name])));
  });
});
