// npm's registry, or its cache, must be within reach.
import { cpSync, existsSync, readdirSync } from "node:fs";
import { join } from "@std/path";
import { describe, expect, test } from "vitest";
import { hasPeers } from "../../support/peers.ts";
import { outputOf, ROOT, run } from "../../support/program.ts";
import { tempFolder } from "../../support/temp.ts";

// `npm run` passes this project's settings on, and a user has none of them.
const inherited = Object.keys(process.env).filter((name) =>
  /^npm_(config_(ignore_scripts|(global_|local_)?prefix)|package)/.test(name)
);
const env = { ...Object.fromEntries(inherited.map((name) => [name, undefined])), npm_config_prefer_offline: "true" };

/** Installs a package in a new prefix, checks a log with it, and returns what that said on stderr. */
function installAndCheck(spec, flags) {
  const cwd = tempFolder({ "app.log": "kernel: Out of memory: Killed process 7\n" });
  outputOf(["npm", "install", "--global", "--prefix", join(cwd, "prefix"), ...flags, spec], { cwd, env });
  expect(readdirSync(join(cwd, "prefix/bin"))).toEqual(["opsbox"]);

  const opsbox = (...args) => run([join(cwd, "prefix/bin/opsbox"), ...args], { cwd, env });
  const { code, stdout, stderr } = opsbox("lgcheck", "app.log");
  expect([code, stdout], stderr).toEqual([0, expect.stringMatching(/^FILE +HIGH[^]*app.log +1 /)]);
  expect(existsSync(join(cwd, "lgcheck-report.html"))).toBe(true);
  expect(existsSync(join(cwd, "prefix/lib/node_modules/opsbox/node_modules"))).toBe(false);

  expect(opsbox("install", "--prefix", "prefix").code).toBe(0);
  expect(run([join(cwd, "prefix/bin/checkopt"), "a", "a 1"])).toEqual({ code: 0, stdout: "", stderr: "" });
  return stderr;
}

/** A repository of the checkout as it is now, committed or not. */
function gitUrl() {
  const cwd = tempFolder();
  const files = outputOf(["git", "ls-files", "-z", "--cached", "--others", "--exclude-standard"], { cwd: ROOT });
  for (const file of files.split("\0").filter((file) => file && existsSync(join(ROOT, file)))) {
    cpSync(join(ROOT, file), join(cwd, file));
  }
  outputOf(["sh", "-c", "git init && git add . && git -c user.name=T -c user.email=t@example.com commit -m all"], {
    cwd,
  });
  return `git+file://${cwd}`;
}

describe.runIf(hasPeers("npm", "git"))("installed outside the checkout, opsbox lgcheck runs", () => {
  test("from npm pack, with install scripts off", () => {
    const folder = tempFolder();
    outputOf(["npm", "pack", "--ignore-scripts", "--pack-destination", folder], { cwd: ROOT, env });
    expect(installAndCheck(join(folder, readdirSync(folder)[0]), ["--ignore-scripts"])).not.toContain("building");
  });

  test("from a git URL", () => {
    expect(installAndCheck(gitUrl(), [])).not.toContain("building");
  });

  test("from a git URL, with install scripts off", () => {
    expect(installAndCheck(gitUrl(), ["--ignore-scripts", "--install-links"])).toContain("building it now");
  });
});
