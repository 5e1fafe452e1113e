// Builds what is out of date in dist/. `--kernel-only` stops after the embedded parts, and `--force` rebuilds everything.
import { existsSync, statSync } from "node:fs";
import { parseArgs } from "@std/cli/parse-args";
import { join } from "@std/path";
import { LOADERS } from "../cmd/commands.ts";
import { walk } from "../core/store/files.ts";
import { bundleCommand, bundleSuite } from "./bundle.ts";
import { compileExecutable, executableName } from "./compile.ts";
import { compileKernel } from "./kernel.ts";
import { DIST, ROOT } from "./paths.ts";
import { packPdfLibrary } from "./pdf_library.ts";

const flags = parseArgs(process.argv.slice(2), { boolean: ["kernel-only", "force"] });

function lastChange(path: string): number {
  const facts = statSync(path);
  const below = facts.isDirectory() ? [...walk(path)].map((found) => statSync(found.path).mtimeMs) : [];
  return Math.max(facts.mtimeMs, ...below);
}

function isStale(output: string, sources: string[]): boolean {
  if (flags.force || !existsSync(output)) return true;
  return sources.some((source) => lastChange(join(ROOT, source)) > lastChange(output));
}

const kernel = join(DIST, "kernel.wasm");
if (isStale(kernel, ["wasm", "core/regex/layout.ts", "tools/kernel.ts"])) await compileKernel(kernel);

const pdfLibrary = join(DIST, "pdf_library.bin");
if (isStale(pdfLibrary, ["tools/pdf_library.ts", "package-lock.json"])) await packPdfLibrary(pdfLibrary);

const executable = join(DIST, executableName("opsbox"));
if (
  !flags["kernel-only"] &&
  isStale(executable, ["cmd", "core", "tools", "dist/kernel.wasm", "package-lock.json", "deno.json"])
) {
  await Promise.all([bundleSuite(), ...Object.keys(LOADERS).map(bundleCommand)]);
  compileExecutable(join(DIST, "opsbox.js"), executable);
}
process.exit(0);
