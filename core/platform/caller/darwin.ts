import { spawnSync } from "node:child_process";
import type { Caller } from "./mod.ts";
import { scriptOperands } from "./posix.ts";

export const darwin: Caller = {
  scriptCandidates() {
    const { stdout } = spawnSync("/bin/ps", ["-ww", "-o", "args=", "-p", String(process.ppid)], { encoding: "utf8" });
    const operands = scriptOperands((stdout ?? "").trim().split(" "));
    // ps does not show where an argument ends, so a path may be several words.
    return operands.map((_, at) => operands.slice(0, at + 1).join(" "));
  },
};
