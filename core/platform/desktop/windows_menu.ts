import { Buffer } from "node:buffer";
import { spawnSync } from "node:child_process";
import { unlinkSync, writeFileSync } from "node:fs";
import { homedir, tmpdir } from "node:os";
import { join } from "@std/path";
import { systemProgram } from "../windows_programs.ts";
import { type MenuFile, removeMenuFiles, writeMenuFiles } from "./menu_files.ts";
import type { MenuChange, MenuEntry } from "./mod.ts";
import { shellLink } from "./shell_link.ts";

const CLASSES = "HKEY_CURRENT_USER\\Software\\Classes";
const FILE_TYPE = "opsbox.meta";
const SUFFIX_KEY = `${CLASSES}\\.meta`;
const TYPE_KEY = `${CLASSES}\\${FILE_TYPE}`;

/** Our words are paths and options, which have no quote in them and do not end in a backslash. */
function commandLine(words: readonly string[]): string {
  return words.map((word) => /^[\w-]+$/.test(word) ? word : `"${word}"`).join(" ");
}

function shortcut({ name, summary, words: [program, ...args] }: MenuEntry): MenuFile {
  const roaming = process.env.APPDATA || join(homedir(), "AppData", "Roaming");
  const path = join(roaming, "Microsoft", "Windows", "SendTo", `${name}.lnk`);
  return { path, content: shellLink(program, commandLine(args), `${summary} (opsbox)`) };
}

function reg(...args: string[]): { status: number | null; stdout: string } {
  return spawnSync(systemProgram("reg.exe"), args, { encoding: "latin1", windowsHide: true });
}

/** A value that names a file type. One that is not set is shown as words in brackets, in the user's language. */
function typeIn(key: string, ...value: string[]): string | undefined {
  return /REG_SZ +([^\s(].*?)\s*$/m.exec(reg("query", key, ...value).stdout ?? "")?.[1];
}

function quoted(text: string): string {
  return `"${text.replace(/["\\]/g, "\\$&")}"`;
}

/** Goes through a file, so that no value passes the quoting of a command line. */
function changeRegistry({ changed }: MenuChange, lines: string[]): MenuChange {
  const file = join(tmpdir(), `opsbox-${process.pid}-${Date.now()}.reg`);
  const text = ["\ufeffWindows Registry Editor Version 5.00", "", ...lines, ""].join("\r\n");
  writeFileSync(file, Buffer.from(text, "utf16le"), { flag: "wx" });
  const { status } = reg("import", file);
  unlinkSync(file);
  return status === 0
    ? { changed: [...changed, TYPE_KEY] }
    : { changed, problem: `reg.exe could not change ${TYPE_KEY}` };
}

/** Adds a Send To entry, and makes it the program for `.meta` files if it is meant to be. */
export function install(entry: MenuEntry): MenuChange {
  const change = writeMenuFiles([shortcut(entry)]);
  if (change.problem || !entry.opensMetaFiles) return change;
  const previous = typeIn(SUFFIX_KEY, "/ve");
  return changeRegistry(change, [
    `[${TYPE_KEY}]`,
    '@="Document description"',
    ...previous && previous !== FILE_TYPE ? [`"PreviousType"=${quoted(previous)}`] : [],
    `[${TYPE_KEY}\\shell\\open\\command]`,
    `@=${quoted(`${commandLine(entry.words).replaceAll("%", "%%")} "%1"`)}`,
    `[${SUFFIX_KEY}]`,
    `@=${quoted(FILE_TYPE)}`,
  ]);
}

/** Undoes `install`, and gives `.meta` files back to the program that had them before. */
export function uninstall(entry: MenuEntry): MenuChange {
  const change = removeMenuFiles([shortcut(entry)]);
  if (!entry.opensMetaFiles || reg("query", TYPE_KEY).status !== 0) return change;
  const previous = typeIn(TYPE_KEY, "/v", "PreviousType");
  const hasMore = reg("query", SUFFIX_KEY, "/s").stdout.split("\n").filter((line) => line.trim()).length > 2;
  const restoring = previous || hasMore
    ? [`[${SUFFIX_KEY}]`, `@=${previous ? quoted(previous) : "-"}`]
    : [`[-${SUFFIX_KEY}]`];
  return changeRegistry(change, [`[-${TYPE_KEY}]`, ...typeIn(SUFFIX_KEY, "/ve") === FILE_TYPE ? restoring : []]);
}
