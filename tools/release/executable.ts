import { exec, execFile } from "node:child_process";
import { createHash } from "node:crypto";
import { mkdtempSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { promisify } from "node:util";
import { join } from "@std/path";
import { remove } from "../../core/store/files.ts";
import { compileExecutable } from "../compile.ts";
import { DIST, ROOT } from "../paths.ts";
import { startupOrderFlags } from "../startup_order.ts";
import { signAdHoc } from "./signature.ts";
import type { Target } from "./targets.ts";

/** Throws unless the bytes have this hash, which is written as in package-lock.json. */
export function checkIntegrity(name: string, bytes: Uint8Array, integrity: string): void {
  const actual = `sha512-${createHash("sha512").update(bytes).digest("base64")}`;
  if (actual !== integrity) throw new Error(`${name} has the hash ${actual}, but package-lock.json pins ${integrity}`);
}

/** Unpacks a target's runtime in an empty folder. npm installs only this machine's, but the lock file pins them all. */
async function fetchRuntime({ runtime, suffix }: Target, folder: string): Promise<string> {
  const name = `@oven/${runtime}`;
  const lock = JSON.parse(readFileSync(join(ROOT, "package-lock.json"), "utf8"));
  const { version, integrity } = lock.packages[`node_modules/${name}`];
  await promisify(exec)(`npm pack --prefer-offline --ignore-scripts ${name}@${version}`, { cwd: folder });
  const [tarball] = readdirSync(folder);
  checkIntegrity(`${name}@${version}`, readFileSync(join(folder, tarball)), integrity);
  await promisify(execFile)("tar", ["-xzf", tarball], { cwd: folder });
  return join(folder, "package", "bin", `bun${suffix}`);
}

/** Builds a target's executable from dist/opsbox.js into a folder, and returns its path. */
export async function buildExecutable(target: Target, folder: string): Promise<string> {
  const scratch = mkdtempSync(join(tmpdir(), "opsbox-runtime-"));
  const output = join(folder, `opsbox-${target.name}${target.suffix}`);
  try {
    const flags = [`--target=${target.runtime}`, `--compile-executable-path=${await fetchRuntime(target, scratch)}`];
    compileExecutable(join(DIST, "opsbox.js"), output, [...flags, ...startupOrderFlags()]);
    if (target.name === "darwin-x64") writeFileSync(output, signAdHoc(readFileSync(output)));
    return output;
  } finally {
    remove(scratch);
  }
}
