import { spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "@std/path";
import { unlessRefused } from "../../cli/errors.ts";
import { VERSION } from "../../cli/suite.ts";
import { remove } from "../../store/files.ts";
import type { Definitions } from "../config/definitions.ts";
import type { Instance } from "../instance.ts";
import { Workspace } from "./workspace.ts";

/** What would keep the jobs from running, with its place. It needs no right to write to the instance. */
export function syntaxProblem(instance: Instance, definitions: Definitions): string | undefined {
  if (definitions.problem) return definitions.problem;
  const scratch = mkdtempSync(join(tmpdir(), "jobstart-"));
  try {
    return askShell(new Workspace(instance, definitions, scratch));
  } finally {
    remove(scratch);
  }
}

/** The same for the copies that are about to run. The very text that passed last time is not checked again. */
export function syntaxProblemOfRun(instance: Instance, workspace: Workspace): string | undefined {
  const { definitions, library, shell } = workspace;
  if (definitions.problem) return definitions.problem;
  const path = join(instance.running, "checked");
  const subject = JSON.stringify([VERSION, shell, definitions.text, library]);
  if (unlessRefused(() => readFileSync(path, "utf8")) === subject) return undefined;
  const problem = askShell(workspace);
  // A torn write equals no configuration, and so costs only another check.
  if (!problem) unlessRefused(() => writeFileSync(path, subject, { mode: 0o600 }));
  return problem;
}

function askShell({ shell, copies }: Workspace): string | undefined {
  // A check runs no `shopt`, so bash would refuse the patterns that it turns on.
  const env = copies.some(({ text }) => /\bshopt .*extglob/.test(text)) ? { BASHOPTS: "extglob" } : {};
  for (const { original, copy } of copies) {
    const { status, stderr, error } = spawnSync(shell, ["-n", copy], {
      stdio: ["ignore", "ignore", "pipe"],
      encoding: "utf8",
      env: { SystemRoot: process.env.SystemRoot, ...env },
      windowsHide: true,
    });
    if (error) throw error;
    // bash reports a faulty [[ … ]] and still exits 0.
    if (status === 0 && !/syntax error|expected/.test(stderr)) continue;
    const message = stderr.split("\n")[0].replaceAll(copy, () => original).replace(/: (?:line )?(\d+):/, ":$1:");
    return message || `${original}: ${shell} could not check its syntax`;
  }
}
