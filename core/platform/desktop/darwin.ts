import { spawnSync, type SpawnSyncReturns } from "node:child_process";
import { rmdirSync } from "node:fs";
import { homedir } from "node:os";
import { dirname, join } from "@std/path";
import { ignoring } from "../errno.ts";
import { type MenuFile, removeMenuFiles, writeMenuFiles } from "./menu_files.ts";
import type { Desktop, MenuChange, MenuEntry } from "./mod.ts";
import { posix } from "./posix.ts";
import { quickActionFiles } from "./quick_action.ts";

// pbcopy offers one format only.
const COPY = `
  ObjC.import("AppKit");
  const input = $.NSFileHandle.fileHandleWithStandardInput.readDataToEndOfFile;
  const { text, html } = JSON.parse($.NSString.alloc.initWithDataEncoding(input, $.NSUTF8StringEncoding).js);
  const board = $.NSPasteboard.generalPasteboard;
  board.clearContents;
  board.setStringForType(text, "public.utf8-plain-text");
  if (html) board.setStringForType('<meta charset="utf-8">' + html, "public.html");`;

function osascript(args: string[], input = ""): SpawnSyncReturns<string> {
  return spawnSync("/usr/bin/osascript", args, { input, encoding: "utf8" });
}

function filesOf(entry: MenuEntry): MenuFile[] {
  return quickActionFiles(entry, join(homedir(), "Library", "Services"));
}

function refreshingServices(change: MenuChange): MenuChange {
  spawnSync("/System/Library/CoreServices/pbs", ["-update"], { stdio: "ignore" });
  return change;
}

export const darwin: Desktop = {
  copy(content) {
    const { status, stderr } = osascript(["-l", "JavaScript", "-e", COPY], JSON.stringify(content));
    return Promise.resolve(status === 0 ? undefined : `osascript failed: ${stderr?.trim()}`);
  },

  watchKeys: () => undefined,

  choose(what) {
    const { status, stdout, stderr } = osascript(["-e", `POSIX path of (choose ${what})`]);
    const isCancelled = stderr?.includes("(-128)");
    return status === 0 ? [stdout.replace(/\n$/, "")] : isCancelled ? [] : undefined;
  },

  open: (path) => void spawnSync("/usr/bin/open", [path], { stdio: "ignore" }),
  prepareSession: () => posix.prepareSession(),

  alert(text) {
    osascript([
      "-e",
      "on run argv",
      "-e",
      'display alert "opsbox" message (item 1 of argv)',
      "-e",
      "end run",
      "--",
      text,
    ]);
  },

  install: (entry) => refreshingServices(writeMenuFiles(filesOf(entry))),

  uninstall(entry) {
    const files = filesOf(entry);
    const change = removeMenuFiles(files);
    const contents = dirname(files[0].path);
    for (const folder of [contents, dirname(contents)]) ignoring(["ENOENT", "ENOTEMPTY"], () => rmdirSync(folder));
    return refreshingServices(change);
  },
};
