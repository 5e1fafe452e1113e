import { readFileSync } from "node:fs";
import { dirname, join, relative } from "@std/path";
import { expect, test } from "vitest";
import { VERSION } from "../core/cli/suite.ts";
import { PROGRAMS } from "../core/platform/programs.ts";
import { walk } from "../core/store/files.ts";
import { ROOT } from "./support/program.ts";

const FAMILIES = ["logs", "queue", "jobs", "runbook", "catalog", "annex", "setup"];
const SHARED = ["regex", "match", "store", "text", "cli"];

const fromRoot = (path) => relative(ROOT, path).replaceAll("\\", "/");
const sources = ["cmd", "core"].flatMap((folder) => [...walk(join(ROOT, folder))])
  .filter(({ path }) => path.endsWith(".ts"))
  .map(({ path }) => ({ path: fromRoot(path), text: readFileSync(path, "utf8") }));
const outsidePlatform = sources.filter(({ path }) => !path.startsWith("core/platform/"));

const partOf = (path) => path.startsWith("core/") ? path.split("/")[1] : path.split("/")[0];

function mayImport(from, to) {
  if (from === to || ["platform", "dist", "node_modules"].includes(to)) return true;
  if (SHARED.includes(to)) return from !== "platform";
  return from === "cmd" && FAMILIES.includes(to);
}

function linesMatching(files, pattern) {
  return files.flatMap(({ path, text }) => [...text.matchAll(pattern)].map(([found]) => `${path}: ${found}`));
}

test("imports point from commands to a family, to the shared folders, to the platform", () => {
  const imports = sources.flatMap(({ path, text }) =>
    [...text.matchAll(/(?:from |import\(|^import )"(\.[^"]+\.ts)"/gm)]
      .map(([, target]) => [path, fromRoot(join(ROOT, dirname(path), target))])
  );
  expect(imports.length).toBeGreaterThan(sources.length);
  expect(imports.filter(([from, to]) => !mayImport(partOf(from), partOf(to)))).toEqual([]);
});

test("only the platform layer asks which system this is", () => {
  expect(linesMatching(outsidePlatform, /process\.platform|forThisSystem|\bplatform\(\)|"win32"/g)).toEqual([]);
});

test("only the platform layer names system programs", () => {
  const names = Object.values(PROGRAMS).map(({ name }) => name).join("|");
  const started = /(?<![.\w])(spawn|spawnSync|exec|execSync|execFile|execFileSync|findProgram)\(\s*["`].*/g;
  const named = new RegExp(`\\[\\s*"(${names}|sh|bash)", "-|"/bin/(ba)?sh"|"(powershell|cmd)\\.exe"`, "g");
  expect([...linesMatching(outsidePlatform, started), ...linesMatching(outsidePlatform, named)]).toEqual([]);
});

test("the source uses no API of a single runtime", () => {
  expect(linesMatching(sources, /\b(Deno|Bun)\.\w+|"bun:/g)).toEqual([]);
});

test("no export is reassigned, since the suite's bundle binds imports by value", () => {
  expect(linesMatching(sources, /^export (let|var) \w+/gm)).toEqual([]);
});

test("no module is imported for its side effects alone, since the suite's bundle drops such imports", () => {
  expect(linesMatching(sources, /^import ".*/gm)).toEqual([]);
});

test("the version is that of the package", () => {
  expect(VERSION).toBe(JSON.parse(readFileSync(join(ROOT, "package.json"), "utf8")).version);
});

test("every file of the project can be checked out on Windows and macOS", () => {
  const paths = ["bin", "cmd", "core", "docs", "examples", "test", "tools", "wasm"]
    .flatMap((folder) => [...walk(join(ROOT, folder))]).map(({ path }) => fromRoot(path));
  expect(paths.filter((path) => /[<>:"|?*]|[. ]$|\/(con|prn|aux|nul|com\d|lpt\d)(\.|$)/i.test(path))).toEqual([]);
  expect(new Set(paths.map((path) => path.toLowerCase())).size).toBe(paths.length);
});
