// The inputs of the log benchmarks, made from the public sample logs and Debian's logcheck rules.
import { Buffer } from "node:buffer";
import { closeSync, openSync, readdirSync, readFileSync, writeSync } from "node:fs";
import { join } from "@std/path";
import { Parser } from "../../core/regex/parser.ts";
import { corpus } from "../support/peers.ts";

const RULE_FOLDERS = ["paranoid", "server", "workstation"].map((name) => `/etc/logcheck/ignore.d.${name}`);

/** Unanchored patterns by level, which about a tenth of the sample lines match. */
export const TEN_PATTERNS = {
  HIGH: ["POSSIBLE BREAK-IN", "Failed password for root", "[Oo]ut of [Mm]emory"],
  MEDIUM: ["[Ii]nvalid user [a-z]+ from", "segfault at [0-9a-f]+", "(fatal|panic):", "exited abnormally"],
  LOW: ["[Cc]onnection (reset|timed out)", "session opened for user", "File does not exist"],
};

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

/** `count` random lines for each rule, made to match it. */
export function linesMatching(rules, count) {
  const random = seededRandom(2);
  const pick = (items) => items[random(items.length)];
  const printable = Array.from({ length: 95 }, (_, at) => String.fromCharCode(32 + at));
  const members = new Map();
  const groups = [];
  const ofBranches = (branches) => pick(branches).map(({ term }) => ofTerm(term)).join("");

  function ofSet(set) {
    if (!members.has(set)) {
      const all = printable.filter((character) => set.has(character.charCodeAt(0)));
      members.set(set, [all.filter((character) => /[a-z\d ]/.test(character)), all, ["\t"]].find((some) => some[0]));
    }
    return pick(members.get(set));
  }

  function ofTerm(term) {
    if (term.kind === "set") return ofSet(term.set);
    if (term.kind === "group") return groups[term.index] = ofBranches(term.branches);
    if (term.kind === "backreference") return groups[term.index] ?? "";
    if (term.kind !== "repeat") return term.text ?? "";
    const most = Math.min(term.max, term.min + (term.body.kind === "set" ? 8 : 1));
    return Array.from({ length: term.min + random(most - term.min + 1) }, () => ofTerm(term.body)).join("");
  }

  const parser = new Parser();
  const patterns = rules.map((rule) => parser.parse(rule));
  return Array.from({ length: count * rules.length }, () => ofBranches(pick(patterns).branches));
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
