import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { userInfo } from "node:os";
import { ignoring } from "./errno.ts";
import { forThisSystem } from "./select.ts";

/** Bun's `userInfo` only repeats `$USER`, which cron leaves unset and `su` may leave wrong. */
function posix(id = process.geteuid!()): string {
  const uid = String(id);
  const local = localAccounts().find((fields) => fields[2] === uid)?.[0];
  // Accounts of macOS and of directory services are not in that file.
  return local ?? (spawnSync("/usr/bin/id", ["-un", uid], { encoding: "utf8" }).stdout?.trim() || uid);
}

/** The name of a user, by default the one that this process runs as. Windows knows only that one. */
export const userName: (uid?: number) => string = forThisSystem({ posix, windows: () => userInfo().username });

/** The home folder of an account in /etc/passwd. */
export function homeOfUser(name: string): string | undefined {
  return localAccounts().find((fields) => fields[0] === name)?.[5];
}

function localAccounts(): string[][] {
  const text = ignoring(["ENOENT", "EACCES"], () => readFileSync("/etc/passwd", "utf8")) ?? "";
  return text.split("\n").map((line) => line.split(":"));
}
