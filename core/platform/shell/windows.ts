import { dirname, join } from "@std/path";
import { findProgram, isExecutableFile } from "../programs.ts";
import { systemProgram } from "../windows_programs.ts";
import type { Shell } from "./mod.ts";

/** Git's bash, else an sh on the PATH. The `bash` on the PATH is often the one of WSL, which sees other paths. */
function posixShell(): string | undefined {
  const git = findProgram("git");
  const bash = git && join(dirname(dirname(git)), "bin", "bash.exe");
  return bash && isExecutableFile(bash) ? bash : findProgram("sh");
}

export const windows: Shell = {
  native: "cmd",
  posixShell,
  script(dialect, path) {
    const options = { windowsHide: true };
    if (dialect === "cmd") {
      // With /s, cmd strips the outer quotes and leaves the rest as it is.
      const args = ["/d", "/s", "/c", `""${path}""`];
      return { program: systemProgram("cmd.exe"), args, options: { ...options, windowsVerbatimArguments: true } };
    }
    if (dialect === "powershell") {
      const program = findProgram("pwsh") ?? systemProgram("WindowsPowerShell\\v1.0\\powershell.exe");
      return { program, args: ["-NoProfile", "-NonInteractive", "-ExecutionPolicy", "Bypass", "-File", path], options };
    }
    const program = posixShell();
    return program ? { program, args: [path], options } : undefined;
  },
};
