import { UsageError } from "../cli/errors.ts";
import { readLine } from "../cli/input.ts";
import { writeStderr } from "../cli/output.ts";
import { printable } from "../text/terminal.ts";
import { describeMenu } from "./document.ts";
import { currentMenu, findEntry } from "./locate.ts";
import type { Entry } from "./menu.ts";

/** Lists the current menu and asks which of its entries to show. An empty answer means the menu itself. */
export function askForEntry(): Entry {
  const menu = currentMenu();
  writeStderr(describeMenu(menu).map((line) => `  ${printable(line)}\n`).join(""));
  const answer = readLine("Menu point (Enter for this menu): ")?.trim();
  if (answer !== undefined) return answer === "" ? menu : findEntry(answer);
  writeStderr("\n");
  throw new UsageError("no menu point was given");
}
