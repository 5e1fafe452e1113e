import { findProgram, isExecutableFile } from "../programs.ts";
import type { Shell } from "./mod.ts";

// Fixed places, so that a script means the same under cron as at a prompt.
const BASH_PATHS = ["/bin/bash", "/usr/bin/bash", "/usr/local/bin/bash"];

const posixShell = (): string => BASH_PATHS.find(isExecutableFile) ?? "/bin/sh";

export const posix: Shell = {
  native: "sh",
  posixShell,
  script(dialect, path) {
    if (dialect === "sh") return { program: posixShell(), args: [path], options: {} };
    const program = dialect === "powershell" ? findProgram("pwsh") : undefined;
    return program ? { program, args: ["-NoProfile", "-NonInteractive", "-File", path], options: {} } : undefined;
  },
};
