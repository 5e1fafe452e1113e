import { readdirSync, readFileSync } from "node:fs";
import { ignoring, unlessMissing } from "../errno.ts";
import type { Processes } from "./mod.ts";
import { type ProcessRow, unixProcesses } from "./unix.ts";

function one(pid: number): ProcessRow | undefined {
  const stat = ignoring(["ENOENT", "ESRCH", "EACCES", "EPERM"], () => readFileSync(`/proc/${pid}/stat`, "latin1"));
  if (!stat) return undefined;
  // The command name comes first and may hold blanks and brackets.
  const fields = stat.slice(stat.lastIndexOf(")") + 2).split(" ");
  const [state, parent, group, session] = fields;
  if (state === "Z" || state === "X") return undefined;
  return { pid, parent: Number(parent), group: Number(group), session: Number(session), started: fields[19] };
}

export const posix: Processes = unixProcesses({
  one,
  all: () => readdirSync("/proc").filter((name) => /^\d+$/.test(name)).flatMap((name) => one(Number(name)) ?? []),
  boot: () => unlessMissing(() => readFileSync("/proc/sys/kernel/random/boot_id", "latin1").trim()) ?? "unknown",
});
