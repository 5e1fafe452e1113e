import { spawn, spawnSync } from "node:child_process";
import { mkdirSync, symlinkSync } from "node:fs";
import { join } from "@std/path";
import { executableName } from "../../tools/compile.ts";
import { DIST, ROOT } from "../../tools/paths.ts";

export { DIST, ROOT };
export const OPSBOX = join(DIST, executableName("opsbox"));
export const DENO = [process.execPath, join(ROOT, "node_modules/deno/bin.cjs")];

/** Runs a program to its end. `options` are those of spawnSync; `env` adds to this process's. */
export function run(words, options = {}) {
  const result = spawnSync(words[0], words.slice(1), {
    encoding: "utf8",
    maxBuffer: 1 << 30,
    timeout: 240_000,
    ...options,
    env: { ...process.env, ...options.env },
  });
  if (result.error && result.error.code !== "EPIPE") throw result.error;
  return { code: result.status, stdout: result.stdout, stderr: result.stderr };
}

/** Runs a program that must succeed, and returns its stdout. */
export function outputOf(words, options = {}) {
  const { code, stdout, stderr } = run(words, options);
  if (code !== 0) throw new Error(`${words.join(" ")} exited with ${code}\n${stdout}${stderr}`);
  return stdout;
}

/** Runs the built executable. */
export const opsbox = (args, options) => run([OPSBOX, ...args], options);

/** Runs the bundle of one command under Deno. */
export const underDeno = (command, args, options) =>
  run([...DENO, "run", "-A", "--no-config", join(DIST, `${command}.js`), ...args], options);

/** Runs the bundle of one command under Node. */
export const underNode = (command, args, options) =>
  run([process.execPath, join(DIST, `${command}.js`), ...args], options);

/** Starts a program. `output` fills as it runs, and `finished` resolves as `run` returns. */
export function start(words, options = {}) {
  const child = spawn(words[0], words.slice(1), { ...options, env: { ...process.env, ...options.env } });
  const output = { stdout: "", stderr: "" };
  child.stdout?.setEncoding("utf8").on("data", (text) => output.stdout += text);
  child.stderr?.setEncoding("utf8").on("data", (text) => output.stderr += text);
  if (options.input !== undefined) child.stdin.end(options.input);
  const finished = new Promise((resolve, reject) => {
    child.on("error", reject).on("close", (code) => resolve({ code, ...output }));
  });
  return { child, output, finished };
}

/** Makes links to the executable in a folder, and returns the folder. */
export function linkCommands(folder, names) {
  mkdirSync(folder, { recursive: true });
  for (const name of names) symlinkSync(OPSBOX, join(folder, name));
  return folder;
}
