import { chmodSync, mkdirSync, mkdtempSync, realpathSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "@std/path";
import { onTestFinished } from "vitest";
import { remove, walk } from "../../core/store/files.ts";

/** Writes files, given by relative path, below a folder. */
export function writeFiles(folder, files) {
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
}

/** A new folder with these files. The caller removes it, with `removeFolder`. */
export function makeFolder(files = {}) {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), "opsbox-")));
  writeFiles(folder, files);
  return folder;
}

/** Removes a folder, also one with read-only folders in it. */
export function removeFolder(folder) {
  for (const { path, entry } of walk(folder, { onError() {} })) if (entry.isDirectory()) chmodSync(path, 0o700);
  remove(folder);
}

/** A new folder with these files, removed when the current test ends. */
export function tempFolder(files = {}) {
  const folder = makeFolder(files);
  onTestFinished(() => removeFolder(folder));
  return folder;
}
