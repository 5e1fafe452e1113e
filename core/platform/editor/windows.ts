import { existsSync } from "node:fs";
import { systemProgram } from "../windows_programs.ts";
import type { Editors } from "./mod.ts";

export const windows: Editors = {
  chosen(commandLine, path) {
    const editor = existsSync(commandLine) ? `"${commandLine}"` : commandLine;
    return {
      // cmd expands a variable once, so a `%` in the path stays as it is.
      words: [systemProgram("cmd.exe"), "/d", "/s", "/c", `"${editor} "%OPSBOX_EDITED_FILE%""`],
      options: {
        windowsVerbatimArguments: true,
        env: { ...process.env, OPSBOX_EDITED_FILE: path, NoDefaultCurrentDirectoryInExePath: "1" },
      },
    };
  },

  standard: (path) => ({ words: [systemProgram("notepad.exe"), path] }),
};
