import { spawn } from "node:child_process";
import { selfCommand } from "../../platform/invocation.ts";
import { lockHolder } from "../../store/lock.ts";
import type { Settings } from "../settings.ts";
import type { Lane } from "../spool/lane.ts";

/** What a runner is told, as JSON. It keeps to this spool even if the configuration changes. */
export interface RunnerOrder {
  settings: Settings;
  queue: string;
}

/** Starts the runner of this user's lane, unless it has one. Tells whether it did. */
export function ensureRunner(lane: Lane): boolean {
  if (lockHolder(lane.runnerLock)) return false;
  const { settings, path } = lane.user.spool;
  const order: RunnerOrder = { settings: { ...settings, slurm: [] }, queue: lane.queue };
  const [program, ...words] = selfCommand("job");
  // A session of its own saves it from the hang-up of the submitter's terminal.
  spawn(program, [...words, "--runner", JSON.stringify(order)], {
    cwd: path,
    stdio: "ignore",
    detached: true,
    windowsHide: true,
  }).on("error", () => {}).unref();
  return true;
}
