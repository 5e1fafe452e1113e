import { isTerminal, STDIN } from "../descriptors.ts";
import { findProgram, isExecutableFile } from "../programs.ts";
import type { Editors, Launch } from "./mod.ts";

const IN_A_TERMINAL = [["sensible-editor"], ["editor"], ["nano"], ["vi"]];
// Without these options, each would hand the file to a running instance and return at once.
const ON_A_DESKTOP = [
  ["gnome-text-editor", "--standalone"],
  ["gedit", "--standalone"],
  ["kate", "--block"],
  ["mousepad", "--disable-server"],
  ["xed", "--standalone"],
  ["kwrite"],
];

function firstInstalled(candidates: string[][], path: string): Launch | undefined {
  for (const [name, ...options] of candidates) {
    const program = findProgram(name);
    if (program) return { words: [program, ...options, path] };
  }
}

export const posix: Editors = {
  chosen(commandLine, path) {
    const isBarePath = commandLine.startsWith("/") && isExecutableFile(commandLine);
    return { words: isBarePath ? [commandLine, path] : ["/bin/sh", "-c", `${commandLine} "$@"`, "sh", path] };
  },

  standard(path) {
    if (isTerminal(STDIN)) return firstInstalled(IN_A_TERMINAL, path);
    return process.env.DISPLAY || process.env.WAYLAND_DISPLAY ? firstInstalled(ON_A_DESKTOP, path) : undefined;
  },
};
