import { readFileSync } from "node:fs";
import { unlessMissing } from "../platform/errno.ts";
import { selfCommand } from "../platform/invocation.ts";
import { writeFileAtomic } from "../store/atomic_write.ts";
import { ensureDir } from "../store/files.ts";
import { shellLine, shellQuote } from "../text/shell.ts";
import type { Repository } from "./repository.ts";

const OUR_MARK = "# written by annex init";
const THEIR_HOOK = /^#!.*\n# automatically configured by git-annex\n[^\n]*\n?$/;

/** The hooks of a repository with a work tree, each with the subcommand that it runs. */
const HOOKS: Record<string, string> = {
  "pre-commit": "pre-commit .",
  "post-checkout": "smudge --update",
  "post-merge": "smudge --update",
};

/** A line for git's shell that runs a subcommand with this program, or with git-annex once this program is gone. */
export function callbackLine(words: string): string {
  const self = selfCommand("annex");
  const own = `exec ${shellLine(self)} ${words}`;
  return `if test -x ${shellQuote(self[0])}; then ${own}; else exec git annex ${words}; fi`;
}

/** Installs the hooks, and returns the names of those that it left alone because the user wrote them. */
export function installHooks(repo: Repository, replacesTheirs = false): string[] {
  if (repo.top === undefined) return [];
  ensureDir(`${repo.gitDir}/hooks`);
  return Object.entries(HOOKS).flatMap(([name, words]) => {
    const path = `${repo.gitDir}/hooks/${name}`;
    const present = unlessMissing(() => readFileSync(path, "utf8"));
    const script = `#!/bin/sh\n${OUR_MARK}\n${callbackLine(words)}\n`;
    const isOurs = present?.split("\n")[1] === OUR_MARK && present.split("\n").length === script.split("\n").length;
    const isReplaced = present === undefined || isOurs || (replacesTheirs && THEIR_HOOK.test(present));
    if (isReplaced) writeFileAtomic(path, script, { mode: 0o755 });
    return isReplaced || THEIR_HOOK.test(present) ? [] : [name];
  });
}
