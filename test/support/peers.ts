import { existsSync } from "node:fs";
import { isAbsolute, join } from "@std/path";
import { findProgram } from "../../core/platform/programs.ts";

/** Whether these programs or absolute paths exist, for `describe.runIf`. In CI a missing one is a failure. */
export function hasPeers(...names) {
  const missing = names.filter((name) => isAbsolute(name) ? !existsSync(name) : !findProgram(name));
  return available(missing.length === 0, `missing peers: ${missing.join(", ")}`);
}

/** Whether there is PowerShell. Debian lacks it, so CI has to have it only where micromamba can install it. */
export function hasPowerShell() {
  return findProgram("micromamba") ? hasPeers("pwsh") : Boolean(findProgram("pwsh"));
}

/** Keeps PowerShell off the network. */
export const POWERSHELL_ENV = { POWERSHELL_TELEMETRY_OPTOUT: "1", POWERSHELL_UPDATECHECK: "Off" };

/** Whether the tests run as root, as those with users, mounts or namespaces must. In CI they have to. */
export function hasRoot() {
  return available(process.getuid?.() === 0, "these tests need root");
}

/** Whether `OPSBOX_CORPUS` names the public sample files. They are not part of the project, so CI may lack them. */
export function hasCorpus() {
  return Boolean(process.env.OPSBOX_CORPUS);
}

/** The path of a public sample file. */
export function corpus(...path) {
  if (!hasCorpus()) throw new Error("set OPSBOX_CORPUS to the folder of sample files; see docs/development.md");
  return join(process.env.OPSBOX_CORPUS, ...path);
}

function available(isThere, complaint) {
  if (!isThere && process.env.CI) throw new Error(complaint);
  return isThere;
}
