// npm runs this, if it runs scripts at all, before it packs the checkout or a clone of it. Without it, the first run of
// bin/opsbox.js does the building.
import { execFileSync } from "node:child_process";
import { existsSync, lstatSync, mkdirSync, realpathSync, unlinkSync } from "node:fs";
import { basename, join } from "node:path";
import { fileURLToPath } from "node:url";

const root = realpathSync(fileURLToPath(new URL("..", import.meta.url)));

/**
 * `npm install --global GIT_URL` starts a second npm in its clone, which inherits `--global` and so links the clone
 * where the package is about to be unpacked. The package would vanish with the clone.
 */
function replaceLinkToClone() {
  const prefix = process.env.npm_config_global_prefix;
  if (!prefix || !basename(root).startsWith("git-clone")) return;
  for (const place of ["lib", "."].map((folder) => join(prefix, folder, "node_modules", "opsbox"))) {
    if (!existsSync(place) || !lstatSync(place).isSymbolicLink() || realpathSync(place) !== root) continue;
    unlinkSync(place);
    mkdirSync(place);
  }
}

// That second npm runs this script too, and the first runs it again afterwards.
if (!process.env._PACOTE_NO_PREPARE_) {
  replaceLinkToClone();
  execFileSync(process.execPath, [join(root, "tools", "run.js"), "build", "--script-only"], { stdio: "inherit" });
}
