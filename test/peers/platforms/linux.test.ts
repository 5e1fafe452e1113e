import { cpSync, mkdirSync, readdirSync } from "node:fs";
import { join } from "@std/path";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { findProgram } from "../../../core/platform/programs.ts";
import { expandGlob } from "../../../core/store/files.ts";
import { hasPeers, hasRoot } from "../../support/peers.ts";
import { buildFor } from "../../support/platforms/executable.ts";
import { tourAsDocumented } from "../../support/platforms/table.ts";
import { outputOf, ROOT, run } from "../../support/program.ts";
import { makeFolder, removeFolder, writeFiles } from "../../support/temp.ts";

const ARM_LIBC = "/usr/aarch64-linux-gnu";
let folder, x64, arm64;

beforeAll(async () => {
  folder = makeFolder();
  [x64, arm64] = await Promise.all(["linux-x64", "linux-arm64"].map((name) => buildFor(name, folder)));
}, 300_000);
afterAll(() => removeFolder(folder));

const startedBy = (words) => ({
  folder,
  pathOf: (path) => path,
  run: (args, options) => run([...words, ...args], options),
});

describe.runIf(hasRoot() && hasPeers("unshare", "chroot", "ldd"))("Linux x64, with only libc and a shell", () => {
  const root = () => join(folder, "root");
  const pathOf = (path) => path.slice(root().length);

  function inChroot(words, { cwd = root(), env = {}, input } = {}) {
    // The runtime cannot start without /proc, nor run a program without /dev/null. Only this command sees the mounts.
    const enter = `mount -t proc proc proc && mount --bind /dev/null dev/null && exec env -i PATH=/bin "$@"`;
    const jail = [findProgram("chroot"), ".", "/bin/sh", "-c", 'cd "$0" && exec "$@"', `${pathOf(cwd)}/`];
    const settings = Object.entries(env).map((pair) => pair.join("="));
    return run(["unshare", "--net", "--mount", "sh", "-c", enter, "sh", ...settings, ...jail, ...words], {
      cwd: root(),
      input,
    });
  }

  beforeAll(() => {
    const libraries = outputOf(["ldd", x64, "/bin/sh"]).match(/\/\S+(?= \(0x)/g);
    expect(libraries.filter((path) => !/\/(ld-linux-x86-64|lib(c|m|dl|pthread))\.so/.test(path))).toEqual([]);
    for (const path of [...libraries, "/bin/sh"]) cpSync(path, join(root(), path), { dereference: true });
    cpSync(x64, join(root(), "opsbox"));
    for (const name of ["tmp", "proc"]) mkdirSync(join(root(), name));
    writeFiles(root(), { "dev/null": "" });
  });

  tourAsDocumented("chroot", () => ({
    folder: join(root(), "tmp"),
    pathOf,
    run: (args, options) => inChroot(["/opsbox", ...args], options),
  }));

  test("had nothing else to lean on", () => {
    expect(readdirSync(root()).sort()).toEqual(["bin", "dev", "lib", "lib64", "opsbox", "proc", "tmp"]);
    expect(JSON.parse(inChroot(["/opsbox", "doctor", "--json"]).stdout).programs.filter(({ path }) => path)).toEqual(
      [],
    );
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

  test("the kernel without SIMD classifies as the one with it", () => {
    const args = ["lgcpattern", "--json", "default", ...expandGlob("examples/logs/*", ROOT)];
    expect(outputOf([...nehalem, x64, ...args])).toBe(outputOf([x64, ...args]));
  });

  tourAsDocumented("no AVX", () => startedBy([...nehalem, x64]));
});

describe.runIf(hasPeers("qemu-aarch64-static", ARM_LIBC))("Linux ARM", () => {
  tourAsDocumented("Linux ARM", () => startedBy(["qemu-aarch64-static", "-L", ARM_LIBC, arm64]));
});
