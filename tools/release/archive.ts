import { execFile } from "node:child_process";
import { chmodSync, copyFileSync, mkdirSync, mkdtempSync, readFileSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { promisify } from "node:util";
import { dirname, join } from "@std/path";
import { zipSync } from "fflate";
import { VERSION } from "../../core/cli/suite.ts";
import { remove } from "../../core/store/files.ts";
import { DIST } from "../paths.ts";
import type { Target } from "./targets.ts";

const TOP = `opsbox-${VERSION}`;

/** Packs an executable with its licences, beside it, in the format that its system opens. Returns the archive's path. */
export async function writeArchive({ name, suffix }: Target, executable: string): Promise<string> {
  const files = { [`${TOP}/opsbox${suffix}`]: executable, [`${TOP}/LICENSES.txt`]: join(DIST, "licenses.txt") };
  const archive = join(dirname(executable), `opsbox-${name}${suffix ? ".zip" : ".tar.gz"}`);
  if (suffix) writeZip(archive, files);
  else await writeTar(archive, files);
  return archive;
}

function writeZip(archive: string, files: Record<string, string>): void {
  const entries = Object.entries(files).map(([name, path]) => [name, readFileSync(path)]);
  writeFileSync(archive, zipSync(Object.fromEntries(entries)));
}

async function writeTar(archive: string, files: Record<string, string>): Promise<void> {
  const stage = mkdtempSync(join(tmpdir(), "opsbox-archive-"));
  try {
    mkdirSync(join(stage, TOP));
    for (const [name, path] of Object.entries(files)) {
      copyFileSync(path, join(stage, name));
      chmodSync(join(stage, name), name.endsWith(".txt") ? 0o644 : 0o755);
    }
    // When root unpacks it, the files must not go to whoever has the builder's user id there.
    const asRoot = ["--owner=0", "--group=0", "--numeric-owner"];
    await promisify(execFile)("tar", ["-czf", archive, ...asRoot, ...Object.keys(files)], { cwd: stage });
  } finally {
    remove(stage);
  }
}
