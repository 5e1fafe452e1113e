import { spawnSync } from "node:child_process";
import { isTerminal, STDOUT } from "../platform/descriptors.ts";
import { hasCode } from "../platform/errno.ts";
import { displayWidth } from "../text/width.ts";
import { write } from "./output.ts";

const STYLE = /\x1b\[[\d;]*m/g;
// What a POSIX shell and cmd.exe exit with when they cannot start the command.
const NOT_STARTED = [126, 127, 9009];

/** Writes text to stdout, through a pager if that is a terminal too small for it. The text may hold styles. */
export async function writePaged(text: string): Promise<void> {
  const isPaged = isTerminal(STDOUT) && process.env.TERM !== "dumb" && !fitsScreen(text) && await page(text);
  if (!isPaged) write(text);
}

function fitsScreen(text: string): boolean {
  const { columns, rows } = process.stdout;
  const height = (line: string): number => Math.ceil(displayWidth(line) / (columns || 80)) || 1;
  return text.replace(STYLE, "").split("\n").reduce((sum, line) => sum + height(line), 0) <= (rows || 24);
}

/** Whether a pager showed the text. */
async function page(text: string): Promise<boolean> {
  const pager = (await import("../platform/pager/mod.ts")).findPager();
  if (!pager) return false;
  const input = pager.showsAnyText ? text : text.replace(STYLE, "");
  if (!pager.showsAnyText && /[^\x00-\x7f]/.test(input)) return false;
  // Ctrl-C belongs to the pager. Ending here would leave it and the shell to fight over the terminal.
  const ignore = (): void => {};
  process.on("SIGINT", ignore);
  const [program, ...args] = pager.words;
  const { error, status } = spawnSync(program, args, {
    input,
    shell: pager.usesShell,
    stdio: ["pipe", "inherit", "inherit"],
    // Without -R, less shows styles as escape sequences. Without a UTF-8 locale, it shows letters as bytes.
    env: { LESSCHARSET: "utf-8", ...process.env, LESS: `-R ${process.env.LESS ?? ""}`.trim() },
  });
  process.off("SIGINT", ignore);
  // A user who quits early closes the pipe.
  return (!error || hasCode(error, "EPIPE", "EOF")) && !NOT_STARTED.includes(status ?? 0);
}
