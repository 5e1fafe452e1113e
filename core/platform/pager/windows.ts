import { findProgram } from "../programs.ts";
import { systemProgram } from "../windows_programs.ts";
import type { Pagers } from "./mod.ts";

export const windows: Pagers = {
  installed() {
    const less = findProgram("less");
    // more.com reads the console's code page and knows nothing of styles.
    return { words: [less ?? systemProgram("more.com")], usesShell: false, showsAnyText: less !== undefined };
  },
};
