// `npm run release [-- --out DIR]` writes every target's executable and archive, and SHA256SUMS, by default to dist/.
import { createHash } from "node:crypto";
import { copyFileSync, readFileSync, writeFileSync } from "node:fs";
import { parseArgs } from "@std/cli/parse-args";
import { basename, join, resolve } from "@std/path";
import { ensureDir, remove } from "../../core/store/files.ts";
import { DIST } from "../paths.ts";
import { writeArchive } from "./archive.ts";
import { buildExecutable } from "./executable.ts";
import { TARGETS } from "./targets.ts";

const folder = resolve(parseArgs(process.argv.slice(2), { string: ["out"] }).out ?? DIST);
const sums = join(folder, "SHA256SUMS");
ensureDir(folder);
// A release that fails half-way must not look complete.
remove(sums);

const built = await Promise.all(TARGETS.map(async (target) => {
  const executable = await buildExecutable(target, folder);
  return [executable, await writeArchive(target, executable)];
}));
const script = join(folder, "opsbox.js");
if (folder !== DIST) copyFileSync(join(DIST, "opsbox.js"), script);

const lines = [...built.flat(), script]
  .map((path) => `${createHash("sha256").update(readFileSync(path)).digest("hex")}  ${basename(path)}\n`);
writeFileSync(sums, lines.join(""));
console.log(`${lines.join("")}Written to ${folder}`);
