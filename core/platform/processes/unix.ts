import { ignoring } from "../errno.ts";
import { sleep } from "../sleep.ts";
import type { Processes, ProcessIdentity } from "./mod.ts";

/** One running process. */
export interface ProcessRow {
  pid: number;
  parent: number;
  group: number;
  session: number;
  started: string;
}

/** How one Unix lists its processes. */
export interface ProcessTable {
  one(pid: number): ProcessRow | undefined;
  all(): ProcessRow[];
  boot(): string;
}

/** Builds `Processes` on signals and a process table. */
export function unixProcesses(table: ProcessTable): Processes {
  let cachedBoot: string | undefined;
  const boot = (): string => cachedBoot ??= table.boot();

  function identify(pid: number): ProcessIdentity | undefined {
    const row = table.one(pid);
    return row && { pid, started: row.started, boot: boot() };
  }

  function isRunning(identity: ProcessIdentity): boolean {
    if (identity.boot !== boot()) return false;
    const row = table.one(identity.pid);
    return row ? row.started === identity.started : isHiddenFromUs(identity.pid, table);
  }

  async function endTree(leader: number, graceMs: number): Promise<void> {
    const forceAt = performance.now() + graceMs;
    // A member in a session of its own is remembered, because its parent's death cuts it off from the tree.
    const asked = new Map<number, string>();
    const beyondReach = new Set<number>();
    for (;;) {
      const rows = members(table.all(), leader, asked).filter((row) => !beyondReach.has(row.pid));
      if (rows.length === 0) return;
      for (const { pid, started } of rows) {
        const signals = performance.now() >= forceAt ? ["SIGKILL"] : asked.has(pid) ? [] : ["SIGTERM", "SIGCONT"];
        asked.set(pid, started);
        if (!signals.every((name) => signal(pid, name))) beyondReach.add(pid);
      }
      await sleep(10);
    }
  }

  return {
    identify,
    isRunning,
    endTree,
    isThisBoot: (other) => other === boot(),
    tree: (leader) => members(table.all(), leader).map((row) => row.pid),
    orphans(leader) {
      const rows = members(table.all(), leader);
      const descendants = new Set([leader]);
      for (const pid of descendants) for (const row of rows) if (row.parent === pid) descendants.add(row.pid);
      return rows.map((row) => row.pid).filter((pid) => !descendants.has(pid));
    },
  };
}

function members(rows: ProcessRow[], leader: number, known = new Map<number, string>()): ProcessRow[] {
  const found = new Set(
    rows.filter((row) =>
      row.pid === leader || row.group === leader || row.session === leader || known.get(row.pid) === row.started
    ),
  );
  for (const member of found) {
    for (const row of rows) if (row.parent === member.pid) found.add(row);
  }
  return [...found].filter((row) => row.pid !== process.pid);
}

/** Sends a signal. False means that the process belongs to someone else. */
function signal(pid: number, name: string | 0): boolean {
  return ignoring(["EPERM"], () => ignoring(["ESRCH"], () => process.kill(pid, name)) ?? true) ?? false;
}

/** With `hidepid`, other users' processes exist but are not listed. Init is then hidden too. */
function isHiddenFromUs(pid: number, table: ProcessTable): boolean {
  return !signal(pid, 0) && table.one(1) === undefined;
}
