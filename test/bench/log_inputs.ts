// The inputs of the log benchmarks, made from the public sample logs and Debian's logcheck rules.
import { Buffer } from "node:buffer";
import { closeSync, openSync, readdirSync, readFileSync, writeSync } from "node:fs";
import { join } from "@std/path";
import { corpus } from "../support/peers.ts";

const RULE_FOLDERS = ["paranoid", "server", "workstation"].map((name) => `/etc/logcheck/ignore.d.${name}`);

/** All ignore rules of the logcheck-database package. */
export function logcheckRules() {
  return RULE_FOLDERS.flatMap((folder) => readdirSync(folder).sort().map((name) => join(folder, name)))
    .flatMap((path) => readFileSync(path, "utf8").split("\n"))
    .filter((line) => line.trim() !== "" && !line.startsWith("#"));
}

/** The lines of the sample logs. */
export function sampleLines() {
  return readdirSync(corpus("logs")).filter((name) => name.endsWith(".log")).sort()
    .flatMap((name) => readFileSync(corpus("logs", name), "utf8").split("\r\n"));
}

/** A repeatable source of whole numbers below a limit. */
export function seededRandom(seed) {
  return (limit) => (seed = (Math.imul(seed, 1664525) + 1013904223) >>> 0, Math.floor(seed / 2 ** 32 * limit));
}

/** Writes the lines over and over up to `bytes`, each time with other digits in the numbers after the timestamp. */
export function writeVaried(path, lines, bytes) {
  const random = seededRandom(1);
  const block = Buffer.from(`${lines.join("\n")}\n`);
  const places = [...block.toString("latin1").matchAll(/^.{16}|\d{3,}|(?<=\.)\d+(?=\.)/gm)]
    .filter(([found]) => /^\d+$/.test(found))
    .flatMap(({ 0: digits, index }) => Array.from(digits, (_, offset) => index + offset));
  const fd = openSync(path, "w");
  for (let written = 0; written < bytes; written += writeSync(fd, block)) {
    for (const place of places) block[place] = 0x30 + random(10);
  }
  closeSync(fd);
  return path;
}
