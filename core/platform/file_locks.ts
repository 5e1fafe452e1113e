import { readFileSync, type Stats } from "node:fs";
import { ignoring } from "./errno.ts";

/** Whether a process holds an advisory lock on a file. Only Linux tells; Windows refuses the write instead. */
export function hasSystemLock({ dev, ino }: Stats): boolean {
  const locks = ignoring(["ENOENT", "EACCES"], () => readFileSync("/proc/locks", "latin1")) ?? "";
  const [major, minor] = [(dev >>> 8) & 0xfff, (dev & 0xff) | ((dev >>> 12) & 0xfff00)];
  return locks.includes(` ${[major, minor].map((part) => part.toString(16).padStart(2, "0")).join(":")}:${ino} `);
}
