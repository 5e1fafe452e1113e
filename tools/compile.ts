import { execFileSync } from "node:child_process";
import { existsSync, mkdtempSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join, resolve } from "@std/path";
import { ROOT } from "./paths.ts";

const SUFFIX = process.platform === "win32" ? ".exe" : "";

/** This machine's Bun, wherever npm left it: its install script, if that ran, moves the binary. */
export function bunPath(): string {
  const system = process.platform === "win32" ? "windows" : process.platform;
  const processor = process.arch === "arm64" ? "aarch64" : process.arch;
  const packaged = ["", "-musl"]
    .map((libc) => join(ROOT, "node_modules", "@oven", `bun-${system}-${processor}${libc}`, "bin", `bun${SUFFIX}`));
  return packaged.find((path) => existsSync(path)) ?? join(ROOT, "node_modules", "bun", "bin", "bun.exe");
}

/** For core/platform/runtime.ts. The suite's bundle provides `loadedFunctions`. */
const RUNTIME_CONTROLS = `globalThis.runtimeControls = {
  collectGarbage: () => Bun.gc(true),
  compileEagerly: () => Bun.unsafe.setJITPolicy(1),
  skipLastCompiler: () => loadedFunctions().forEach((each) => require("bun:jsc").noFTL(each)),
};`;

// node:fs reads `process.nextTick` as it loads, which sets up a queue that only its functions with callbacks need.
const DEFERRED_TICK_QUEUE = `{
  const real = process;
  const load = real.getBuiltinModule;
  real.getBuiltinModule = (id) => {
    if (id !== "node:fs") return load(id);
    real.getBuiltinModule = load;
    globalThis.process = { __proto__: real, nextTick: (...args) => real.nextTick(...args) };
    try { return load(id); } finally { globalThis.process = real; }
  };
}`;

/**
 * An entry point that runs `script` and names the `node:` modules in it. Bun stores bytecode for the built-in modules
 * that it sees required, which spares parsing them at each start, but it cannot see through a bundle's lazy `require`.
 */
function entryPoint(script: string): string {
  const modules = new Set(readFileSync(script, "utf8").match(/(?<=require\(\s*)"node:[\w/]+"/g));
  const neverRun = [...modules].map((name) => `if (globalThis.neverSet) require(${name});`);
  return [RUNTIME_CONTROLS, DEFERRED_TICK_QUEUE, `require(${JSON.stringify(resolve(script))});`, ...neverRun].join(
    "\n",
  );
}

/** Turns a script into an executable at `output`: for this machine, unless `moreFlags` name another target. */
export function compileExecutable(script: string, output: string, moreFlags: string[] = []): void {
  // Bun leaves scratch files in its working folder, and an executable that is running cannot be written to.
  const scratch = mkdtempSync(join(dirname(output), ".compile-"));
  const built = join(scratch, output.endsWith(".exe") ? "opsbox.exe" : "opsbox");
  try {
    writeFileSync(join(scratch, "opsbox.js"), entryPoint(script));
    execFileSync(bunPath(), [
      "build",
      "--compile",
      "--bytecode",
      // A brief run is over before compiling to machine code pays. The others call `expectBulkWork`.
      "--compile-jit-policy=100",
      // Otherwise a file in the current folder could run code as whoever starts opsbox there.
      "--no-compile-autoload-dotenv",
      "--no-compile-autoload-bunfig",
      ...moreFlags,
      `--outfile=${built}`,
      "opsbox.js",
    ], { cwd: scratch, stdio: ["ignore", "ignore", "inherit"] });
    renameSync(built, output);
  } finally {
    rmSync(scratch, { recursive: true });
  }
}

/** The file name of an executable on this machine. */
export function executableName(name: string): string {
  return name + SUFFIX;
}
