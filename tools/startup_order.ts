// Reading bytecode from all over the executable costs a brief run a tenth of its time. So the build watches a few such
// runs, and Bun then stores what they needed side by side.
import { spawnSync } from "node:child_process";
import { existsSync, mkdtempSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "@std/path";
import { ensureDir, remove } from "../core/store/files.ts";
import { DIST } from "./paths.ts";

const FILES = {
  "1+greet": "# 1:greet - Greet\n# D: Says <b>hello</b>\n# D: - to all\n# O: hello\n# F: motd\n# S: [1] echo\n",
  "etc/jobstart.cfg": "# v------ JOBS FOLLOW ------v #\nGREET) echo hello ;;\n# ^------- JOBS END --------^ #\n",
};
const BRIEF_RUNS = [["checkopt", "-a", "a--b\nTrue--False"], ["doc", "1+greet"], ["jobstart", "GREET"]];

const orderFile = ([command]: string[]): string => join(DIST, `${command}.order`);

/** Records which functions the brief runs of an executable for this machine need. */
export function recordStartupOrder(executable: string): void {
  const home = mkdtempSync(join(tmpdir(), "opsbox-order-"));
  try {
    ensureDir(join(home, "etc"));
    for (const [name, text] of Object.entries(FILES)) writeFileSync(join(home, name), text);
    for (const words of BRIEF_RUNS) {
      remove(orderFile(words));
      // A run that fails, as jobstart does without a shell, only leaves a poorer layout.
      const env = { ...process.env, OPSBOX_HOME: home, BUN_BYTECODE_ORDER_OUT: orderFile(words) };
      spawnSync(executable, words, { cwd: home, env, stdio: "ignore" });
    }
  } finally {
    remove(home);
  }
}

/** The flags with which Bun follows what was recorded. That holds for every target. */
export function startupOrderFlags(): string[] {
  return BRIEF_RUNS.map(orderFile).filter((path) => existsSync(path)).map((path) => `--bytecode-order=${path}`);
}
