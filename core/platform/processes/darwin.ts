import { spawnSync } from "node:child_process";
import type { Processes } from "./mod.ts";
import { type ProcessRow, unixProcesses } from "./unix.ts";

function output(program: string, args: string[]): string {
  return spawnSync(program, args, { encoding: "utf8", env: { LC_ALL: "C", TZ: "UTC" } }).stdout ?? "";
}

function list(selection: string[]): ProcessRow[] {
  return output("/bin/ps", [...selection, "-o", "pid=,ppid=,pgid=,stat=,lstart="]).split("\n").flatMap((line) => {
    const [pid, parent, group, state, ...started] = line.trim().split(/\s+/);
    if (!state || state.startsWith("Z")) return [];
    // This ps does not tell session ids; the group stands in.
    return { pid: +pid, parent: +parent, group: +group, session: +group, started: started.join("").replace(/\W/g, "") };
  });
}

export const darwin: Processes = unixProcesses({
  one: (pid) => list(["-p", String(pid)])[0],
  all: () => list(["-ax"]),
  boot: () => output("/usr/sbin/sysctl", ["-n", "kern.bootsessionuuid"]).trim() || "unknown",
});
