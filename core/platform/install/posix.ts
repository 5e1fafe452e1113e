import { join } from "@std/path";
import { userHome } from "../folders/user_home.ts";
import type { Installing } from "./mod.ts";

export const posix: Installing = {
  defaultPrefix: () => process.geteuid!() === 0 ? "/usr/local" : join(userHome(), ".local"),
  executable: "opsbox",
  // A relative link outlives an upgrade of the executable and a move of the whole prefix.
  launchers: (name) => [{ fileName: name, linkTo: "opsbox" }],
  scriptLaunchers: (words) => [{ fileName: "opsbox", linkTo: words.at(-1)! }],
  hasUnixShare: true,
  pathAdvice: (folder) => `add to your profile: export PATH="${folder.replace(/["$`\\]/g, "\\$&")}:$PATH"`,
};
