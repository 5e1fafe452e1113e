import { spawnSync } from "node:child_process";
import { hostname } from "node:os";
import { UserError } from "../../cli/errors.ts";
import { reportError } from "../../cli/output.ts";
import { isTerminal, STDIN } from "../../platform/descriptors.ts";
import { invokedName, invokedPath } from "../../platform/invocation.ts";
import { findProgram, PROGRAMS } from "../../platform/programs.ts";
import { userName } from "../../platform/user.ts";
import { shellLine, shellQuote } from "../../text/shell.ts";

const LOOPBACK = ["localhost", "127.0.0.1", "::1"];
const SSH_FAILURE = 255;

/** Whether a `[USER@]HOST` means this user on this host. A name without a domain matches one with any. */
export function isHere(destination: string, user: string = userName(), host: string = hostname()): boolean {
  const at = destination.lastIndexOf("@");
  const [named, own] = [destination.slice(at + 1), host].map((name) => name.toLowerCase());
  const isShortFor = (short: string, long: string): boolean => !/^\d+$/.test(short) && long.split(".")[0] === short;
  const isThisHost = named === own || LOOPBACK.includes(named) || isShortFor(named, own) || isShortFor(own, named);
  return isThisHost && (at < 0 || destination.slice(0, at) === user);
}

/** The shell line that calls an instance on another host: by the first of these commands that exists there. */
export function remoteLine(calls: readonly (readonly string[])[], words: readonly string[]): string {
  const attempts = calls.map((call) =>
    `command -v ${shellQuote(call[0])} >/dev/null && exec ${shellLine([...call, ...words])}`
  );
  const complaint = `found none of ${calls.map(([program]) => program).join(", ")} on the remote host`;
  return [...attempts, `echo ${shellQuote(complaint)} >&2`, "exit 127"].join("; ");
}

/** The ssh command that runs an instance at a destination. `--local` keeps it from passing the command on. */
export function sshCommand(
  instanceName: string,
  destination: string,
  words: readonly string[],
  sshOptions: readonly string[],
): [string, ...string[]] {
  const ssh = findProgram(PROGRAMS.ssh.name);
  if (!ssh) throw new UserError(`${destination} cannot be reached: there is no ${PROGRAMS.ssh.name} on the PATH`);
  const samePath = /^opsbox/i.test(invokedName) ? [invokedPath(), "jobstart"] : [invokedPath()];
  const calls = [samePath, [instanceName], ...instanceName === "jobstart" ? [["opsbox", "jobstart"]] : []];
  return [ssh, "-o", "ConnectTimeout=30", ...sshOptions, "--", destination, remoteLine(calls, ["--local", ...words])];
}

/** Runs a command line on the hub, with this process's input and output, and returns its exit code. */
export function runOnHub(instanceName: string, hub: string, words: readonly string[], isInteractive: boolean): number {
  // A remote terminal would merge stderr into stdout and add carriage returns, so only an editor gets one.
  const options = !isTerminal(STDIN) ? ["-T", "-o", "BatchMode=yes"] : [isInteractive ? "-t" : "-T"];
  const [program, ...args] = sshCommand(instanceName, hub, words, options);
  const { status, error } = spawnSync(program, args, { stdio: "inherit" });
  if (error) throw error;
  if (status === SSH_FAILURE) reportError(`the hub ${hub} could not be reached, or the command there exited with 255`);
  return status ?? SSH_FAILURE;
}
