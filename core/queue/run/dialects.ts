import { COMMAND_NAMES } from "../../cli/suite.ts";
import type { Dialect } from "../../platform/shell/mod.ts";
import { batchLine, powerShellQuote, shellLine, shellQuote } from "../../text/shell.ts";
import { FUNCTIONS } from "./suite_path.ts";

/** How commands are written for one shell. */
export interface Phrasing {
  /** A line that runs a program with exactly these arguments. */
  command(words: readonly string[]): string;
  /** A line that enters a folder, or ends the script. */
  enter(folder: string): string;
  /** The extension that the shell demands of a script. */
  extension: string;
  /** Commands as the text of a script that exits with the code of the last. */
  script(commands: string): string;
}

// A batch file that names another, as the suite's shims are, never comes back from it without `call`.
const SHIM_LINE = new RegExp(`^([ \\t@]*)((?:${[...FUNCTIONS, ...COMMAND_NAMES, "opsbox"].join("|")})(?!\\S))`, "i");

/** The phrasing of each shell. */
export const PHRASINGS: Record<Dialect, Phrasing> = {
  sh: {
    // A bare carriage return would be taken for a line ending when `job -c` is piped into `job`.
    command: (words) => shellLine(words).replaceAll("\r", `'"$(printf '\\r')"'`),
    enter: (folder) => `cd ${shellQuote(folder)} || exit`,
    extension: "sh",
    script: (commands) => commands,
  },
  cmd: {
    command: batchLine,
    enter: (folder) => `cd /d "${folder.replaceAll("%", "%%")}" || exit /b 1`,
    extension: "cmd",
    script(commands) {
      const lines = commands.trimEnd().split("\n");
      const calls = lines.map((line, at) => at < lines.length - 1 ? line.replace(SHIM_LINE, "$1call $2") : line);
      // Where chcp fails, its code would outlast commands such as echo, and become the job's.
      const utf8 = ["chcp 65001 >nul", 'if errorlevel 1 "%ComSpec%" /d /c exit 0'];
      return ["@echo off", ...utf8, ...calls, "exit /b %errorlevel%", ""].join("\r\n");
    },
  },
  powershell: {
    command: (words) => `& ${words.map(powerShellQuote).join(" ")}`,
    enter: (folder) => `Set-Location -LiteralPath ${powerShellQuote(folder)} -ErrorAction Stop`,
    extension: "ps1",
    // Without a byte-order mark, Windows PowerShell reads the local code page.
    script: (commands) => `\ufeff${commands}\nif (-not $?) { if ($LASTEXITCODE) { exit $LASTEXITCODE }; exit 1 }\n`,
  },
};
