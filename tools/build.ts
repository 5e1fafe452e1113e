// Builds what is out of date in dist/. `--embedded-only` stops after the files that the source imports from there,
// `--script-only` after opsbox.js, and `--force` rebuilds everything.
import { existsSync, statSync, writeFileSync } from "node:fs";
import { parseArgs } from "@std/cli/parse-args";
import { join } from "@std/path";
import { LOADERS } from "../cmd/commands.ts";
import { ensureDir, walk } from "../core/store/files.ts";
import { bundleCommand, bundleSuite } from "./bundle.ts";
import { compileExecutable, executableName } from "./compile.ts";
import { compileKernel } from "./kernel.ts";
import { licenseText } from "./licenses/text.ts";
import { DIST, ROOT } from "./paths.ts";
import { packPdfLibrary } from "./pdf_library.ts";
import { recordStartupOrder, startupOrderFlags } from "./startup_order.ts";

const flags = parseArgs(process.argv.slice(2), { boolean: ["embedded-only", "script-only", "force"] });

function lastChange(path: string): number {
  const facts = statSync(path);
  const below = facts.isDirectory() ? [...walk(path)].map((found) => statSync(found.path).mtimeMs) : [];
  return Math.max(facts.mtimeMs, ...below);
}

function isStale(output: string, sources: string[]): boolean {
  if (flags.force || !existsSync(output)) return true;
  return sources.some((source) => lastChange(join(ROOT, source)) > lastChange(output));
}

ensureDir(DIST);
for (const [name, usesSimd] of [["kernel.wasm", true], ["kernel_scalar.wasm", false]] as const) {
  const kernel = join(DIST, name);
  if (isStale(kernel, ["wasm", "core/regex/layout.ts", "tools/kernel.ts"])) await compileKernel(kernel, usesSimd);
}

const pdfLibrary = join(DIST, "pdf_library.bin");
if (isStale(pdfLibrary, ["tools/pdf_library.ts", "package-lock.json"])) await packPdfLibrary(pdfLibrary);

const licenses = join(DIST, "licenses.txt");
if (isStale(licenses, ["cmd", "core", "tools", "LICENSE", "package.json"])) writeFileSync(licenses, licenseText());

const executable = join(DIST, executableName("opsbox"));
const sources = ["cmd", "core", "tools", "dist/kernel.wasm", "dist/licenses.txt", "package-lock.json", "deno.json"];
if (flags["script-only"]) await bundleSuite();
else if (!flags["embedded-only"] && isStale(executable, sources)) {
  await Promise.all([bundleSuite(), ...Object.keys(LOADERS).map(bundleCommand)]);
  compileExecutable(join(DIST, "opsbox.js"), executable);
  recordStartupOrder(executable);
  compileExecutable(join(DIST, "opsbox.js"), executable, startupOrderFlags());
}
process.exit(0);
