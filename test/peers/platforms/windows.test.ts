import { Buffer } from "node:buffer";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "@std/path";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { expandGlob } from "../../../core/store/files.ts";
import { hasPeers } from "../../support/peers.ts";
import { buildFor } from "../../support/platforms/executable.ts";
import { tourAsDocumented } from "../../support/platforms/table.ts";
import { Wine } from "../../support/platforms/wine.ts";
import { makeFolder, removeFolder, writeFiles } from "../../support/temp.ts";

describe.runIf(hasPeers("wine", "setarch", "x86_64-w64-mingw32-gcc"))("Windows x64 under Wine", () => {
  let folder, program, wine;
  const opsbox = (args, options) => wine.run([wine.pathOf(program), ...args], options);
  const inProfile = (path) => expandGlob(`users/*/AppData/${path}`, wine.drive);

  beforeAll(async () => {
    folder = makeFolder();
    program = await buildFor("windows-x64", folder);
    wine = new Wine(folder);
  }, 300_000);
  afterAll(() => {
    wine?.stop();
    removeFolder(folder);
  });

  tourAsDocumented("Wine", () => ({ folder, pathOf: wine.pathOf, run: opsbox }));

  test("metadata -i adds a Send To entry and the .meta association, and -u removes them", () => {
    const query = (key) => wine.run(["reg", "query", `HKCU\\Software\\Classes\\${key}`, "/ve"]);
    const shortcuts = () => inProfile("Roaming/Microsoft/Windows/SendTo/metadata.lnk");
    expect(opsbox(["metadata", "-i"])).toMatchObject({ code: 0 });
    expect(readFileSync(shortcuts()[0]).includes(Buffer.from("opsbox-windows-x64.exe", "utf16le"))).toBe(true);
    const type = /REG_SZ +(\S+)/.exec(query(".meta").stdout)[1];
    expect(query(`${type}\\shell\\open\\command`).stdout).toMatch(/"Z:.*opsbox-windows-x64\.exe" .*metadata.* "%1"/);

    expect(opsbox(["metadata", "-u"])).toMatchObject({ code: 0 });
    expect([shortcuts(), query(".meta").code, query(type).code]).toEqual([[], 1, 1]);
  });

  test("install makes shims that pass on arguments and exit codes", () => {
    expect(opsbox(["install"])).toMatchObject({ code: 0 });
    const [prefix] = inProfile("Local/Programs/opsbox");
    expect(existsSync(join(prefix, "share/opsbox/completions.ps1"))).toBe(true);
    const lines = ["-a", "-b"].map((used) => `call checkopt "${used}" "ab 10"\r\necho exit %errorlevel%\r\n`);
    writeFiles(folder, { "try.cmd": `@echo off\r\nset PATH=${wine.pathOf(prefix)}\\bin;%PATH%\r\n${lines.join("")}` });
    expect(wine.run(["cmd", "/c", "try.cmd"]).stdout).toBe("exit 0\r\nexit 1\r\n");

    expect(opsbox(["uninstall"])).toMatchObject({ code: 0 });
    expect(readdirSync(join(prefix, "bin"))).toEqual([]);
  });
});
