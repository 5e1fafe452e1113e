import { join } from "@std/path";
import { folders } from "../folders/mod.ts";
import type { Installing, Launcher } from "./mod.ts";

/** Links need a privilege here. cmd.exe and PowerShell run the batch file; git and Git Bash only find the other. */
function shims(name: string, forCmd: string, forSh: string): Launcher[] {
  return [
    { fileName: `${name}.cmd`, text: `@${forCmd} %*\r\n@exit /b %errorlevel%\r\n`, commentSign: "@rem" },
    { fileName: name, text: `#!/bin/sh\nexec ${forSh} "$@"\n`, commentSign: "#" },
  ];
}

export const windows: Installing = {
  defaultPrefix: () => join(folders.userData(), "Programs", "opsbox"),
  executable: "opsbox.exe",
  // Without its extension, `opsbox` is the executable or the shim of a script.
  launchers: (name) => shims(name, `"%~dp0opsbox" ${name}`, `"$(dirname "$0")/opsbox" ${name}`),
  scriptLaunchers: (words) =>
    shims(
      "opsbox",
      words.map((word) => `"${word.replaceAll("%", "%%")}"`).join(" "),
      words.map((word) => `'${word.replaceAll("'", "'\\''")}'`).join(" "),
    ),
  hasUnixShare: false,
  pathAdvice: () => "add it to Path in Settings, under 'Edit environment variables for your account'",
};
