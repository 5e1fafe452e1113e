import { spawn, spawnSync } from "node:child_process";
import { join } from "@std/path";
import { isTerminal, STDIN } from "../descriptors.ts";
import { folders } from "../folders/mod.ts";
import { findProgram } from "../programs.ts";
import { freedesktopFiles } from "./freedesktop.ts";
import { removeMenuFiles, writeMenuFiles } from "./menu_files.ts";
import type { ClipboardContent, Desktop, MenuChange } from "./mod.ts";

const NEEDS_TERMINAL = /^(\S*\/)?(n?vim?|vim\.\w+|nano|pico|joe|micro|hx|ed|mcedit|(sensible-)?editor)(\s|$)/;
const PATIENCE_MS = 20_000;

function hasDisplay(): boolean {
  return Boolean(process.env.DISPLAY || process.env.WAYLAND_DISPLAY);
}

/** The first of these command lines whose program is installed. */
function installed(...candidates: string[][]): [string, string[]] | undefined {
  for (const [name, ...args] of candidates) {
    const program = findProgram(name);
    if (program) return [program, args];
  }
}

/** Starts a process that outlives this one and its terminal. It is done once it writes, or ends with success. */
function handOver([program, args]: [string, readonly string[]], input: string): Promise<boolean> {
  const child = spawn(program, args, { cwd: "/", detached: true, stdio: ["pipe", "pipe", "ignore"] });
  child.stdin.on("error", () => {}).end(input);
  return new Promise<boolean>((resolve) => {
    child.stdout.once("data", () => resolve(true));
    child.on("error", () => resolve(false)).on("exit", (code) => resolve(code === 0));
    setTimeout(() => resolve(false), PATIENCE_MS);
  });
}

async function copy(content: ClipboardContent, [holder, ...args]: readonly string[]): Promise<string | undefined> {
  if (!hasDisplay()) return "there is no display";
  // wl-copy, xclip and xsel offer one format only, so on X11 we hold the clipboard ourselves, with text and HTML.
  const wayland = process.env.WAYLAND_DISPLAY ? installed(["wl-copy"]) : undefined;
  const prefersX11 = process.env.DISPLAY && (content.html !== undefined || !wayland);
  if (prefersX11 && await handOver([holder, args], JSON.stringify(content))) return undefined;
  const other = wayland ?? installed(["xclip", "-selection", "clipboard"], ["xsel", "--clipboard", "--input"]);
  if (other && await handOver(other, content.text)) return undefined;
  return process.env.DISPLAY ? `the display ${process.env.DISPLAY} does not answer` : "wl-copy is needed";
}

function refreshingCaches(change: MenuChange): MenuChange {
  const caches = [["update-mime-database", "mime"], ["update-desktop-database", "applications"]];
  for (const [name, folder] of change.changed.length > 0 ? caches : []) {
    const program = findProgram(name);
    if (program) spawnSync(program, [join(folders.userData(), folder)], { stdio: "ignore" });
  }
  return change;
}

export const posix: Desktop = {
  copy,
  watchKeys: () => undefined,

  choose(what) {
    const options = what === "folder" ? ["--directory"] : [];
    const dialog = hasDisplay() && installed(
      ["zenity", "--file-selection", ...options],
      ["kdialog", what === "folder" ? "--getexistingdirectory" : "--getopenfilename", "."],
      ["yad", "--file", ...options],
    );
    if (!dialog) return undefined;
    const { status, stdout } = spawnSync(...dialog, { encoding: "utf8" });
    // zenity can succeed with an empty answer, which must not pass for the current folder.
    return status === 0 ? [stdout.replace(/\n$/, "")].filter(Boolean) : [];
  },

  open(path) {
    const opener = hasDisplay() && installed(["xdg-open", path]);
    if (opener) spawn(...opener, { detached: true, stdio: "ignore" }).unref();
  },

  prepareSession() {
    for (const name of ["VISUAL", "EDITOR"]) {
      if (!isTerminal(STDIN) && NEEDS_TERMINAL.test(process.env[name] ?? "")) delete process.env[name];
    }
  },

  alert(text) {
    const dialog = hasDisplay() && installed(
      ["zenity", "--warning", "--no-markup", "--title=opsbox", `--text=${text}`],
      ["kdialog", "--title", "opsbox", `--sorry=${text}`],
      ["notify-send", "--", "opsbox", text.replaceAll("&", "&amp;").replaceAll("<", "&lt;")],
    );
    if (dialog) spawnSync(...dialog, { stdio: "ignore" });
  },

  install: (entry) => refreshingCaches(writeMenuFiles(freedesktopFiles(entry, folders.userData()))),
  uninstall: (entry) => refreshingCaches(removeMenuFiles(freedesktopFiles(entry, folders.userData()))),
};
