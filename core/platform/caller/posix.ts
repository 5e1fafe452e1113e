import { readdirSync, readFileSync, readlinkSync } from "node:fs";
import { basename } from "@std/path";
import { ignoring } from "../errno.ts";
import type { Caller } from "./mod.ts";

const HIDDEN = ["ENOENT", "EACCES", "EPERM", "ESRCH"];

/** The words of an interpreter's command line that could name its script. After `-c`, none does. */
export function scriptOperands(words: string[]): string[] {
  return /^-[a-z]*c$/.test(words[1] ?? "") ? [] : words.slice(1).filter((word) => word !== "" && !word.startsWith("-"));
}

export const posix: Caller = {
  scriptCandidates() {
    const parent = `/proc/${process.ppid}`;
    const words = ignoring(HIDDEN, () => readFileSync(`${parent}/cmdline`, "utf8"))?.split("\0") ?? [];
    const operands = scriptOperands(words);
    // A shell keeps its script open, which finds it even after the script has changed folder.
    const open = (ignoring(HIDDEN, () => readdirSync(`${parent}/fd`)) ?? [])
      .flatMap((fd) => ignoring(HIDDEN, () => readlinkSync(`${parent}/fd/${fd}`)) ?? []);
    return operands.flatMap((word) => [...open.filter((path) => basename(path) === basename(word)), word]);
  },
};
