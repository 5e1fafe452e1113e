import { chmodSync, readFileSync } from "node:fs";
import { join } from "@std/path";
import { afterEach, expect, test, vi } from "vitest";
import { editFile } from "../../../core/platform/editor/mod.ts";
import { tempFolder } from "../../support/temp.ts";

afterEach(() => vi.unstubAllEnvs());

test("VISUAL comes before EDITOR, may carry options, and gets any file name intact", () => {
  const name = "a & b's $HOME 100% é.txt";
  const path = join(tempFolder({ [name]: "" }), name);
  vi.stubEnv("VISUAL", `sh -c 'echo visual > "$0"'`);
  vi.stubEnv("EDITOR", "false");
  expect(editFile(path)).toBeUndefined();
  expect(readFileSync(path, "utf8")).toBe("visual\n");
});

test("the path of an editor may hold blanks", () => {
  const folder = tempFolder({ "my editor": '#!/bin/sh\necho edited > "$1"\n' });
  chmodSync(join(folder, "my editor"), 0o755);
  vi.stubEnv("VISUAL", "");
  vi.stubEnv("EDITOR", join(folder, "my editor"));
  expect(editFile(join(folder, "note"))).toBeUndefined();
  expect(readFileSync(join(folder, "note"), "utf8")).toBe("edited\n");
});

test("an editor that fails is named", () => {
  vi.stubEnv("VISUAL", "false");
  expect(editFile("note")).toBe("the editor 'false' exited with 1");
});
