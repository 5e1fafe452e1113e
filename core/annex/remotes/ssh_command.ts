import { spawnSync } from "node:child_process";
import { UserError } from "../../cli/errors.ts";
import { findProgram, PROGRAMS } from "../../platform/programs.ts";
import { shell } from "../../platform/shell/mod.ts";
import { shellLine, splitShellWords } from "../../text/shell.ts";
import type { GitConfig } from "../git/config.ts";
import type { SshAddress } from "./address.ts";

/** The words that run `git-annex-shell COMMAND PATH WORDS…` on a remote's host. */
export function remoteShell(
  config: GitConfig,
  name: string,
  { host, port, path }: SshAddress,
): (command: string, ...words: string[]) => string[] {
  const options = splitShellWords(
    config.get(`remote.${name}.annex-ssh-options`) ?? config.get("annex.ssh-options") ?? "",
  );
  const server = config.get(`remote.${name}.annex-shell`) ?? "git-annex-shell";
  return (command, ...words) => [
    ...sshProgram(config),
    ...options,
    ...port ? ["-p", port] : [],
    host,
    `${server} ${shellLine([command, path, ...words])}`,
  ];
}

/** Asks a host for the UUID of a repository. */
export function askUuid([program, ...words]: string[]): string {
  const { stdout, stderr } = spawnSync(program, words, { encoding: "utf8", windowsHide: true, input: "" });
  const uuid = /^annex\.uuid=([\w-]+)\r?$/m.exec(stdout ?? "")?.[1];
  if (uuid) return uuid;
  throw new UserError(stderr?.trim() || "it has no annex yet; run annex sync");
}

/** The same program as git uses, so that content goes wherever commits do. */
function sshProgram(config: GitConfig): string[] {
  const line = process.env.GIT_SSH_COMMAND || config.get("core.sshcommand");
  const interpreter = line && shell.posixShell();
  if (interpreter) return [interpreter, "-c", `${line} "$@"`, PROGRAMS.ssh.name];
  if (line) return splitShellWords(line);
  const program = process.env.GIT_SSH || findProgram(PROGRAMS.ssh.name);
  if (!program) throw new UserError("ssh is not installed");
  return [program];
}
