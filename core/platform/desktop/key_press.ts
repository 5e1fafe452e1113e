import { isTerminal, STDERR, STDIN, writeAll } from "../descriptors.ts";

/** Waits for a key if someone sits at a terminal, whose window may close when this program ends. */
export async function waitForKey(): Promise<void> {
  if (!isTerminal(STDIN) || !isTerminal(STDERR)) return;
  process.stdin.setRawMode(true);
  writeAll(STDERR, "Press any key to continue ...");
  await new Promise((resolve) => process.stdin.once("data", resolve).once("end", resolve));
  process.stdin.setRawMode(false).pause();
  writeAll(STDERR, "\n");
}
