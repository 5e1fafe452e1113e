import { join } from "@std/path";
import { shell } from "../shell/mod.ts";
import type { Host } from "./mod.ts";

export const windows: Host = {
  osid: () => "Windows-64",

  usualLogs() {
    const [system, data] = [process.env.SystemRoot ?? "C:\\Windows", process.env.ProgramData ?? "C:\\ProgramData"];
    return [
      { path: join(system, "Logs", "CBS", "CBS.log"), pattern: "generic", description: "Windows servicing" },
      { path: join(system, "Logs", "DISM", "dism.log"), pattern: "generic", description: "DISM" },
      { path: join(data, "ssh", "logs", "sshd.log"), pattern: "default", description: "OpenSSH" },
    ];
  },

  hasJournal: () => false,
  programSuffixes: [".exe", ".cmd", ".bat", ".ps1", ""],

  launch(path, args = []) {
    const dialect = /\.(cmd|bat)$/i.test(path) ? "cmd" : /\.ps1$/i.test(path) ? "powershell" : "sh";
    const isScript = args.length === 0 && !/\.(exe|com)$/i.test(path);
    return (isScript && shell.script(dialect, path)) || { program: path, args, options: { windowsHide: true } };
  },
};
