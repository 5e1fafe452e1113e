import { readdirSync, readFileSync } from "node:fs";
import { join } from "@std/path";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { VERSION } from "../../../core/cli/suite.ts";
import { checkIntegrity } from "../../../tools/release/executable.ts";
import { signAdHoc } from "../../../tools/release/signature.ts";
import { hasPeers } from "../../support/peers.ts";
import { checkSignature } from "../../support/platforms/mach_o.ts";
import { outputOf, ROOT, start } from "../../support/program.ts";
import { makeFolder, removeFolder, tempFolder } from "../../support/temp.ts";

const FORMATS = {
  "opsbox-linux-x64": /^ELF 64-bit .*x86-64/,
  "opsbox-linux-arm64": /^ELF 64-bit .*aarch64/,
  "opsbox-darwin-x64": /^Mach-O 64-bit x86_64 executable/,
  "opsbox-darwin-arm64": /^Mach-O 64-bit arm64 executable/,
  "opsbox-windows-x64.exe": /^PE32\+ executable .*console.* x86-64/,
  "opsbox-windows-arm64.exe": /^PE32\+ executable .*console.* (Aarch64|ARM64)/,
};

test("a runtime that is not the pinned one is refused", () => {
  const empty = "sha512-z4PhNX7vuL3xVChQ1m2AB9Yg5AULVxXcg/SpIdNs6c5H0NE8XYXysP+DGNKHfuwvY7kxvUdBeoGlODJ6+SfaPg==";
  checkIntegrity("bun", new Uint8Array(0), empty);
  expect(() => checkIntegrity("bun", new Uint8Array(1), empty)).toThrow("package-lock.json pins");
});

describe.runIf(hasPeers("npm", "file", "tar", "unzip", "sha256sum"))("npm run release", () => {
  let cwd;
  const bytesOf = (name) => readFileSync(join(cwd, name));

  beforeAll(async () => {
    cwd = makeFolder();
    expect(await start(["npm", "run", "release", "--", "--out", cwd], { cwd: ROOT }).finished).toMatchObject({
      code: 0,
    });
  }, 900_000);
  afterAll(() => removeFolder(cwd));

  test("lists every file in SHA256SUMS", () => {
    const checked = outputOf(["sha256sum", "--check", "--strict", "SHA256SUMS"], { cwd }).match(/^.*(?=: OK$)/gm);
    expect([...checked, "SHA256SUMS"].sort()).toEqual(readdirSync(cwd).sort());
  });

  test.each(Object.entries(FORMATS))("makes %s, and an archive of it with the licences", (name, format) => {
    expect(outputOf(["file", "--brief", name], { cwd })).toMatch(format);
    expect(bytesOf(name).includes("the opsbox authors")).toBe(true);

    const [isZip, folder] = [name.endsWith(".exe"), tempFolder()];
    const unpack = isZip ? ["unzip", name.replace(".exe", ".zip"), "-d"] : ["tar", "-xzf", `${name}.tar.gz`, "-C"];
    outputOf([...unpack, folder], { cwd });
    const unpacked = (file) => readFileSync(join(folder, `opsbox-${VERSION}`, file));
    expect(unpacked(isZip ? "opsbox.exe" : "opsbox").equals(bytesOf(name))).toBe(true);
    expect(unpacked("LICENSES.txt").toString()).toContain("JavaScriptCore");
  });

  test.each(["opsbox-darwin-x64", "opsbox-darwin-arm64"])("signs all of %s", (name) => {
    const bytes = bytesOf(name);
    expect(checkSignature(bytes)).toEqual({ isAdHoc: true, coversAll: true, changedPages: 0 });
    bytes[bytes.indexOf("the opsbox authors")] ^= 1;
    expect(checkSignature(bytes).changedPages).toBe(1);
  });

  test("has a signer that gives, on the ARM file, the very signature that Bun gave it", () => {
    const bytes = bytesOf("opsbox-darwin-arm64");
    expect(signAdHoc(bytes).equals(bytes)).toBe(true);
  });

  test.each(["x64", "arm64"])("leaves no broken signature of the runtime in the Windows %s file", (processor) => {
    const bytes = bytesOf(`opsbox-windows-${processor}.exe`);
    const certificateTable = bytes.readUInt32LE(0x3c) + 24 + 144;
    expect(bytes.readBigUInt64LE(certificateTable)).toBe(0n);
  });
});
