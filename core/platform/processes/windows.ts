import { spawnSync } from "node:child_process";
import { hasCode } from "../errno.ts";
import { sleep } from "../sleep.ts";
import { powerShellCommand, systemProgram } from "../windows_programs.ts";
import type { Processes, ProcessIdentity } from "./mod.ts";

// Start times are wall-clock milliseconds, which no later boot repeats, so the boot needs no name.
const BOOT = "any";
const UNKNOWN = "unknown";
// A process knows its own start only roughly, and asking PowerShell on every run would take half a second.
const START_TOLERANCE_MS = 10_000;

function exists(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return hasCode(error, "EPERM");
  }
}

function numbersFrom(script: string): number[] {
  const [program, ...args] = powerShellCommand(script);
  const output = spawnSync(program, args, { encoding: "utf8", windowsHide: true }).stdout ?? "";
  return (output.match(/\d+/g) ?? []).map(Number);
}

function identify(pid: number): ProcessIdentity | undefined {
  if (pid === process.pid) return { pid, started: String(Math.round(performance.timeOrigin)), boot: BOOT };
  if (!exists(pid)) return undefined;
  const [started] = numbersFrom(`([DateTimeOffset](Get-Process -Id ${pid}).StartTime).ToUnixTimeMilliseconds()`);
  return { pid, started: String(started ?? UNKNOWN), boot: BOOT };
}

function isRunning({ pid, started }: ProcessIdentity): boolean {
  const now = identify(pid);
  if (!now) return false;
  return started === UNKNOWN || now.started === UNKNOWN || Math.abs(+now.started - +started) < START_TOLERANCE_MS;
}

function tree(leader: number): number[] {
  const pairs = numbersFrom('Get-CimInstance Win32_Process | % { "$($_.ProcessId) $($_.ParentProcessId)" }');
  const found = new Set([leader]);
  for (const member of found) {
    for (let at = 0; at < pairs.length; at += 2) if (pairs[at + 1] === member) found.add(pairs[at]);
  }
  return [...found].filter(exists);
}

async function endTree(leader: number): Promise<void> {
  // A process without a window cannot be asked to end, so there is no grace.
  spawnSync(systemProgram("taskkill.exe"), ["/PID", String(leader), "/T", "/F"], { windowsHide: true });
  for (let tries = 0; tries < 500 && exists(leader); tries++) await sleep(10);
}

export const windows: Processes = { identify, isRunning, isThisBoot: () => false, tree, orphans: () => [], endTree };
