import { findProgram } from "../programs.ts";
import type { Pagers } from "./mod.ts";

export const posix: Pagers = {
  installed() {
    const program = findProgram("less") ?? findProgram("more");
    return program ? { words: [program], usesShell: false, showsAnyText: true } : undefined;
  },
};
