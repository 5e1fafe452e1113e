import { cpSync, mkdirSync, readdirSync } from "node:fs";
import { join } from "@std/path";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { hasPeers, hasRoot } from "../../support/peers.ts";
import { buildFor } from "../../support/platforms/executable.ts";
import { tourAsDocumented } from "../../support/platforms/table.ts";
import { outputOf, run } from "../../support/program.ts";
import { makeFolder, removeFolder } from "../../support/temp.ts";

const ARM_LIBC = "/usr/aarch64-linux-gnu";
let folder, x64, arm64;

beforeAll(async () => {
  folder = makeFolder();
  [x64, arm64] = await Promise.all(["linux-x64", "linux-arm64"].map((name) => buildFor(name, folder)));
}, 300_000);
afterAll(() => removeFolder(folder));

const startedBy = (words) => ({ folder, pathOf: (path) => path, run: (args, options) => run([...words, ...args], options) });

describe.runIf(hasRoot() && hasPeers("unshare", "chroot", "ldd"))("Linux x64, with only libc and a shell", () => {
  const root = () => join(folder, "root");
  const pathOf = (path) => path.slice(root().length);

  function inChroot(words, { cwd = root(), env = {}, input } = {}) {
    const clean = ["env", "-i", "PATH=/bin", ...Object.entries(env).map((pair) => pair.join("="))];
    const jail = [outputOf(["sh", "-c", "command -v chroot"]).trim(), root(), "/bin/sh", "-c", 'cd "$0" && exec "$@"'];
    return run(["unshare", "--net", ...clean, ...jail, `${pathOf(cwd)}/`, ...words], { input });
  }

  beforeAll(() => {
    const libraries = outputOf(["ldd", x64, "/bin/sh"]).match(/\/\S+(?= \(0x)/g);
    expect(libraries.filter((path) => !/\/(ld-linux-x86-64|lib(c|m|dl|pthread))\.so/.test(path))).toEqual([]);
    for (const path of [...libraries, "/bin/sh"]) cpSync(path, join(root(), path), { dereference: true });
    cpSync(x64, join(root(), "opsbox"));
    mkdirSync(join(root(), "tmp"));
  });

  tourAsDocumented("chroot", () => ({
    folder: join(root(), "tmp"),
    pathOf,
    run: (args, options) => inChroot(["/opsbox", ...args], options),
  }));

  test("had nothing else to lean on", () => {
    expect(readdirSync(root()).sort()).toEqual(["bin", "lib", "lib64", "opsbox", "tmp"]);
    expect(JSON.parse(inChroot(["/opsbox", "doctor", "--json"]).stdout).programs.filter(({ path }) => path)).toEqual([]);
  });
});

describe.runIf(hasPeers("qemu-x86_64-static", "gcc"))("Linux x64 on a processor without AVX", () => {
  const nehalem = ["qemu-x86_64-static", "-cpu", "Nehalem"];

  test("which does refuse AVX2", () => {
    const program = join(folder, "avx2");
    outputOf(["gcc", "-o", program, "-xc", "-"], { input: 'int main() { asm("vpaddd %ymm0, %ymm0, %ymm0"); }' });
    expect(run(["qemu-x86_64-static", "-cpu", "Haswell", program]).code).toBe(0);
    expect(run([...nehalem, program], { cwd: folder }).stderr).toContain("Illegal instruction");
  });

  tourAsDocumented("no AVX", () => startedBy([...nehalem, x64]));
});

describe.runIf(hasPeers("qemu-aarch64-static", ARM_LIBC))("Linux ARM", () => {
  tourAsDocumented("Linux ARM", () => startedBy(["qemu-aarch64-static", "-L", ARM_LIBC, arm64]));
});
