// Plain JavaScript, like run.js: it runs in an installed package, which has none of the build tools.
import { spawnSync } from "node:child_process";
import {
  accessSync,
  chmodSync,
  constants,
  copyFileSync,
  cpSync,
  mkdirSync,
  mkdtempSync,
  renameSync,
  rmSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";

function fail(message) {
  console.error(`opsbox-ERROR: ${message}`);
  process.exit(2);
}

/** Builds the package's `dist/opsbox.js` in a scratch copy, so that the build tools do not stay. */
export function buildScript(script) {
  const root = dirname(dirname(script));
  try {
    accessSync(root, constants.W_OK);
  } catch {
    fail(`${root} is not built yet; run 'opsbox --version' once as the user who installed it`);
  }
  console.error("opsbox-INFO: npm installed this package unbuilt; building it now, which happens only once");
  const scratch = mkdtempSync(join(tmpdir(), "opsbox-build-"));
  cpSync(root, scratch, { recursive: true, filter: (path) => path !== join(root, "node_modules") });
  const words = [join(scratch, "tools", "run.js"), "build", "--script-only"];
  // The command's own stdin and stdout stay untouched.
  const { status } = spawnSync(process.execPath, words, { stdio: ["ignore", 2, 2] });
  if (status === 0) publish(join(scratch, "dist", "opsbox.js"), script);
  rmSync(scratch, { recursive: true, force: true });
  if (status !== 0) fail("the build failed; it needs npm and its registry");
}

/** Another first run may be under way, and other users must be able to read the result. */
function publish(built, script) {
  const temporary = `${script}.${process.pid}`;
  mkdirSync(dirname(script), { recursive: true });
  chmodSync(dirname(script), 0o755);
  copyFileSync(built, temporary);
  renameSync(temporary, script);
}
