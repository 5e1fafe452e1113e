// What `metadata` and `bibliography` share as entries of the file manager.
import type { Arguments } from "../../cli/arguments.ts";
import type { Option } from "../../cli/command.ts";
import { describeError, isExpected, UserError } from "../../cli/errors.ts";
import { info } from "../../cli/output.ts";
import type { MenuEntry } from "../../platform/desktop/mod.ts";
import { selfCommand } from "../../platform/invocation.ts";
import type { Messages } from "../messages.ts";

/** `-i`, `-u`, and the option by which the installed entries say that nobody may be watching stderr. */
export const DESKTOP_OPTIONS: readonly Option[] = [
  { short: "i", long: "install", help: "add this command to the file manager's menu, for this user" },
  { short: "u", long: "uninstall", help: "take it out again" },
  { long: "from-desktop", help: "show problems where a user of the desktop sees them", hidden: true },
];

/** Carries out `-i` or `-u`. */
export async function changeMenu(isInstalling: boolean, entry: Omit<MenuEntry, "words">): Promise<void> {
  const { desktop } = await import("../../platform/desktop/mod.ts");
  const whole = { ...entry, words: [...selfCommand(entry.name), "--from-desktop", "--"] };
  const { changed, problem } = isInstalling ? desktop.install(whole) : desktop.uninstall(whole);
  for (const place of changed) info(`${isInstalling ? "installed" : "removed"} ${place}`);
  if (problem) throw new UserError(problem);
  if (changed.length === 0) info("nothing was installed");
}

/** Runs a command. If the desktop started it, what went wrong is then shown so that it cannot be missed. */
export async function showingProblems(
  args: Arguments,
  messages: Messages,
  run: () => Promise<number>,
): Promise<number> {
  if (!args.has("from-desktop")) return run();
  const { desktop } = await import("../../platform/desktop/mod.ts");
  desktop.prepareSession();
  let code = 1;
  try {
    code = await run();
  } catch (error) {
    if (!isExpected(error)) throw error;
    messages.fail(describeError(error));
  }
  if (messages.important.length > 0) await desktop.alert(messages.important.slice(0, 10).join("\n"));
  return code;
}
