import { realpathSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { findProgram } from "./programs.ts";

/** As first argument, this stands for the path that was invoked. It lets opsbox start itself under another name. */
const INVOKED_AS = "--opsbox-as=";

const SUFFIXES = [".exe", ".cmd", ".js", ".ts"];

/** A program's name, given its path. Every start comes here, and the first regular expression costs a tenth of one. */
export function programName(path: string): string {
  const name = path.slice(Math.max(path.lastIndexOf("/"), path.lastIndexOf("\\")) + 1);
  const dot = name.lastIndexOf(".");
  return dot >= 0 && SUFFIXES.includes(name.slice(dot).toLowerCase()) ? name.slice(0, dot) : name;
}

/** Whether this program is an executable, and not a script under Node or Deno. */
export const isCompiled: boolean = Boolean(process.versions.bun ?? process.versions.deno) &&
  !["bun", "deno"].includes(programName(process.execPath).toLowerCase());
const override = process.argv[2]?.startsWith(INVOKED_AS) ? process.argv[2].slice(INVOKED_AS.length) : undefined;
const typedPath = override ?? (isCompiled ? process.argv0 : process.argv[1] ?? "opsbox");
let soleCommand: string | undefined;
let foundPath: string | undefined;

/** The arguments that this program was given. */
export const programArguments: string[] = process.argv.slice(override === undefined ? 2 : 3);

/** The name by which this program was called, such as a link's. */
export const invokedName: string = programName(typedPath);

/** The absolute path by which this program was called, with links left as they are. */
export function invokedPath(): string {
  return foundPath ??= typedPath.includes("/") || typedPath.includes("\\")
    ? resolve(typedPath)
    : findProgram(typedPath) ?? process.execPath;
}

/** Records that this program is the bundle of one command, so that the others are files beside it. */
export function declareSoleCommand(name: string): void {
  soleCommand = name;
}

/** The words that start this program: the executable, or a runtime and its script. */
export function programWords(command?: string): [string, ...string[]] {
  if (isCompiled) return [process.execPath];
  const own = realpathSync(process.argv[1]);
  const isSibling = soleCommand !== undefined && command !== undefined && command !== soleCommand;
  const script = isSibling ? join(dirname(own), `${command}.js`) : own;
  return process.versions.deno ? [process.execPath, "run", "-A", script] : [process.execPath, script];
}

/** The words that run a command of the suite, with the same home as this process. Append its arguments. */
export function selfCommand(command: string): [string, ...string[]] {
  return [...programWords(command), INVOKED_AS + join(dirname(invokedPath()), basename(command))];
}
