import { spawn, type SpawnOptions } from "node:child_process";
import { causeOf, UserError } from "../../../cli/errors.ts";
import { processes } from "../../../platform/processes/mod.ts";
import type { Launch } from "../../../platform/shell/mod.ts";

const GRACE_MS = 1000;

/** Runs a program with `input` on stdin, and returns its exit status. When `signal` fires, it and its children end. */
export async function runProgram(
  { program, args, options }: Launch,
  input: string,
  signal: AbortSignal,
  more: SpawnOptions = {},
): Promise<number | string> {
  try {
    const child = spawn(program, args, { ...options, ...more, detached: true, stdio: ["pipe", "ignore", "ignore"] });
    let ending: Promise<void> | undefined;
    signal.addEventListener("abort", () => ending = child.pid ? processes.endTree(child.pid, GRACE_MS) : undefined);
    // A program need not read its input.
    child.stdin?.on("error", () => {}).end(input);
    const status = await new Promise<number | string>((resolve, reject) => {
      child.on("error", reject).on("exit", (code, name) => resolve(code ?? name!));
    });
    child.stdin?.destroy();
    await ending;
    return status;
  } catch (error) {
    throw new UserError(`cannot start ${program}: ${causeOf(error)}`);
  }
}
