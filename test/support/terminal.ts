import { join } from "@std/path";
import { onTestFinished } from "vitest";
import { outputOf, run } from "./program.ts";
import { tempFolder } from "./temp.ts";
import { waitFor } from "./wait.ts";

/** Runs a shell command line on a terminal of its own, in tmux, until the current test ends. */
export function onTerminal(line, { columns = 100, rows = 30, cwd } = {}) {
  const tmux = ["tmux", "-u", "-f", "/dev/null", "-S", join(tempFolder(), "socket")];
  outputOf([...tmux, "new-session", "-d", "-x", String(columns), "-y", String(rows), line], { cwd });
  onTestFinished(() => run([...tmux, "kill-server"]));
  const screen = () => outputOf([...tmux, "capture-pane", "-p", "-e"]);
  return {
    /** Types text, or keys by tmux's names. */
    press: (...keys) => outputOf([...tmux, "send-keys", ...keys]),
    /** Waits for text to appear, and returns the screen with its styles. */
    showing: (text) =>
      waitFor(() => [screen()].find((shown) => withoutStyles(shown).includes(text)))
        .catch(() => Promise.reject(new Error(`'${text}' is not on the screen:\n${screen()}`))),
  };
}

export const withoutStyles = (text) => text.replace(/\x1b\[[\d;]*m/g, "");
