import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { userInfo } from "node:os";
import { ignoring } from "./errno.ts";
import { forThisSystem } from "./select.ts";

/** Bun's `userInfo` only repeats `$USER`, which cron leaves unset and `su` may leave wrong. */
function posix(): string {
  const uid = String(process.geteuid!());
  const accounts = ignoring(["ENOENT", "EACCES"], () => readFileSync("/etc/passwd", "utf8")) ?? "";
  const local = accounts.split("\n").map((line) => line.split(":")).find((fields) => fields[2] === uid)?.[0];
  // Accounts of macOS and of directory services are not in that file.
  return local ?? (spawnSync("/usr/bin/id", ["-un"], { encoding: "utf8" }).stdout?.trim() || uid);
}

/** The name of the user that this process runs as. */
export const userName: () => string = forThisSystem({ posix, windows: () => userInfo().username });
