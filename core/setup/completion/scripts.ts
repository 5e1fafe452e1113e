// Each script only asks `opsbox complete`, so all shells know the same, and an upgrade leaves none out of date.
import { UsageError } from "../../cli/errors.ts";
import bash from "./opsbox.bash" with { type: "text" };
import fish from "./opsbox.fish" with { type: "text" };
import powershell from "./opsbox.ps1" with { type: "text" };
import zsh from "./opsbox.zsh" with { type: "text" };

const SCRIPTS: Readonly<Record<string, string>> = { bash, zsh, fish, powershell };

/** The shells that can complete the commands. */
export const SHELLS: readonly string[] = Object.keys(SCRIPTS);

/** The script with which a shell completes these commands. */
export function completionScript(shell: string, names: readonly string[]): string {
  if (!SHELLS.includes(shell)) throw new UsageError(`name one of ${SHELLS.join(", ")}`);
  return SCRIPTS[shell].replaceAll("@NAMES@", names.join(" "));
}
