import { Buffer } from "node:buffer";
import { spawn, spawnSync } from "node:child_process";
import { powerShellCommand, systemProgram } from "../windows_programs.ts";
import { waitForKey } from "./key_press.ts";
import type { Desktop, HeldKey, KeyWatch } from "./mod.ts";
import { install, uninstall } from "./windows_menu.ts";

const VIRTUAL_KEYS: [HeldKey, number][] = [["left-control", 0xa2], ["right-control", 0xa3], ["shift", 0x10], [
  "alt",
  0x12,
]];

// Text goes in and out as Base64, which no code page of the console can harm.
const COPY = `
  $ErrorActionPreference = 'Stop'
  Add-Type -AssemblyName System.Windows.Forms
  $text, $html = [Console]::In.ReadToEnd().Split(',')
  $data = New-Object Windows.Forms.DataObject
  $data.SetText([Text.Encoding]::UTF8.GetString([Convert]::FromBase64String($text)), 'UnicodeText')
  if ($html) { $data.SetData('HTML Format', [IO.MemoryStream]::new([Convert]::FromBase64String($html))) }
  [Windows.Forms.Clipboard]::SetDataObject($data, $true, 10, 100)
  'copied'`;

const WATCH_KEYS = `
  Add-Type -Namespace Opsbox -Name Keys -MemberDefinition '[DllImport("user32.dll")] public static extern short GetAsyncKeyState(int key);'
  [void][Console]::In.ReadLine()
  ${
  VIRTUAL_KEYS.map(([name, code]) => `if ([Opsbox.Keys]::GetAsyncKeyState(${code}) -lt 0) { '${name}' }`).join("\n")
}`;

function dialogScript(dialog: string, property: string): string {
  return `
    Add-Type -AssemblyName System.Windows.Forms
    $dialog = New-Object Windows.Forms.${dialog}
    $path = if ($dialog.ShowDialog() -eq 'OK') { $dialog.${property} } else { '' }
    'chosen:' + [Convert]::ToBase64String([Text.Encoding]::UTF8.GetBytes($path))`;
}

function powerShell(script: string, input = ""): string {
  const [program, ...args] = powerShellCommand(script);
  return spawnSync(program, args, { input, encoding: "latin1" }).stdout ?? "";
}

/** HTML as the clipboard of Windows wants it: after a header that gives the byte offsets of its parts. */
export function clipboardHtml(fragment: string): string {
  const [before, after] = ["<html><body><!--StartFragment-->", "<!--EndFragment--></body></html>"];
  const header = (offsets: number[]): string =>
    ["StartHTML", "StartFragment", "EndFragment", "EndHTML"]
      .reduce(
        (text, name, at) => `${text}${name}:${String(offsets[at] ?? 0).padStart(10, "0")}\r\n`,
        "Version:0.9\r\n",
      );
  const parts = [header([]), before, fragment, after];
  return header(parts.map((_, at) => Buffer.byteLength(parts.slice(0, at + 1).join("")))) + before + fragment + after;
}

/** PowerShell takes longer to start than a key is held, so it starts before the editor does. */
function watchKeys(): KeyWatch {
  const [program, ...args] = powerShellCommand(WATCH_KEYS);
  const child = spawn(program, args, { stdio: ["pipe", "pipe", "ignore"], windowsHide: true });
  let output = "";
  child.stdout?.on("data", (bytes) => output += bytes);
  child.stdin?.on("error", () => {});
  return {
    sample: () => void (child.stdin?.writableEnded || child.stdin?.end("\n")),
    result: new Promise((resolve) => {
      const finish = (): void => resolve(VIRTUAL_KEYS.map(([name]) => name).filter((name) => output.includes(name)));
      child.on("error", finish).on("close", finish);
    }),
  };
}

export const windows: Desktop = {
  copy({ text, html }) {
    const lines = text.replaceAll("\n", "\r\n");
    const formats = [lines, html === undefined ? "" : `${clipboardHtml(html)}\0`];
    const isCopied =
      powerShell(COPY, formats.map((each) => Buffer.from(each).toString("base64")).join()).includes("copied") ||
      spawnSync(systemProgram("clip.exe"), { input: Buffer.from(lines, "utf16le") }).status === 0;
    return Promise.resolve(isCopied ? undefined : "neither PowerShell nor clip.exe could reach the clipboard");
  },

  watchKeys,

  choose(what) {
    const script = what === "file"
      ? dialogScript("OpenFileDialog", "FileName")
      : dialogScript("FolderBrowserDialog", "SelectedPath");
    const answer = /chosen:(\S*)/.exec(powerShell(script))?.[1];
    return answer === undefined ? undefined : [Buffer.from(answer, "base64").toString()].filter(Boolean);
  },

  open(path) {
    spawn(systemProgram("rundll32.exe"), ["url.dll,FileProtocolHandler", path], { detached: true, stdio: "ignore" })
      .unref();
  },

  prepareSession() {},
  // Explorer gave this process a console, which closes when it ends.
  alert: waitForKey,
  install,
  uninstall,
};
