// A file shows by itself whether it is ours, so there is no list that could be lost or be out of date.
import { lstatSync, readFileSync, readlinkSync, realpathSync, renameSync, symlinkSync } from "node:fs";
import { basename, dirname, isAbsolute, resolve } from "@std/path";
import { ignoring, unlessMissing } from "../platform/errno.ts";
import { temporarySibling, writeFileAtomic } from "../store/atomic_write.ts";
import { ensureDir, remove } from "../store/files.ts";

/** Every installed script and page has this in a comment, and the executable has it here. It must never change. */
const MARK = "This file belongs to opsbox, whose install and uninstall replace and remove it.";

/** A file of an installation. */
export type InstalledFile =
  & { path: string }
  & ({ linkTo: string } | { copyOf: string } | { text: string; commentSign: string });

/** Who has a file's place. `same` is another's link to this very program, such as npm's. */
export function ownerOf(file: InstalledFile): "nobody" | "opsbox" | "same" | "other" {
  const facts = unlessMissing(() => lstatSync(file.path));
  if (!facts) return "nobody";
  const wanted = "linkTo" in file ? file.linkTo : "copyOf" in file ? file.copyOf : undefined;
  const isThisProgram = wanted !== undefined && isSameFile(file.path, resolve(dirname(file.path), wanted));
  if (facts.isFile()) return isThisProgram || hasMark(file.path) ? "opsbox" : "other";
  if (!facts.isSymbolicLink()) return "other";
  const target = readlinkSync(file.path);
  if (("linkTo" in file && target === wanted) || isLinkToScript(file.path, target)) return "opsbox";
  return isThisProgram ? "same" : "other";
}

function hasMark(path: string): boolean {
  return ignoring(["EACCES"], () => readFileSync(path))?.includes(MARK) ?? false;
}

/** Whether a link is what an installation of the script made, wherever that script was then. */
function isLinkToScript(path: string, target: string): boolean {
  return basename(path) === "opsbox" && isAbsolute(target) && basename(target) === "opsbox.js";
}

/** Whether two paths lead to one file. */
export function isSameFile(first: string, second: string): boolean {
  return ignoring(["ENOENT", "ENOTDIR", "ELOOP", "EACCES"], () => realpathSync(first) === realpathSync(second)) ??
    false;
}

/** Puts a file in its place by a rename, so that a command that starts meanwhile, or is running, is not disturbed. */
export function place(file: InstalledFile): void {
  ensureDir(dirname(file.path));
  if ("text" in file) {
    const ending = file.text.includes("\r\n") ? "\r\n" : "\n";
    const text = `${file.text}${file.commentSign} ${MARK}${ending}`;
    writeFileAtomic(file.path, text, { mode: text.startsWith("#!") ? 0o755 : 0o644, durable: false });
  } else if ("copyOf" in file) {
    if (!isSameFile(file.path, file.copyOf)) writeFileAtomic(file.path, readFileSync(file.copyOf), { mode: 0o755 });
  } else if (!isSameFile(file.path, resolve(dirname(file.path), file.linkTo))) {
    const temporary = temporarySibling(file.path);
    try {
      symlinkSync(file.linkTo, temporary);
      renameSync(temporary, file.path);
    } catch (error) {
      remove(temporary);
      throw Object.assign(error as Error, { path: file.path });
    }
  }
}
