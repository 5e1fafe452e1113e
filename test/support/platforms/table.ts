import { mkdtempSync, readFileSync } from "node:fs";
import { join } from "@std/path";
import { test } from "vitest";
import { ROOT } from "../program.ts";
import { toolsFor, TOUR } from "./tour.ts";

/** The table of docs/platforms.md, as a record of cells by column for each command. */
export function documentedRuns() {
  const [header, , ...rows] = /^\| command \|.*\n(?:\|.*\n)+/m.exec(
    readFileSync(join(ROOT, "docs/platforms.md"), "utf8"),
  )[0]
    .trim().split("\n").map((line) => line.split("|").slice(1, -1).map((cell) => cell.trim().replaceAll("`", "")));
  return rows.map((cells) => Object.fromEntries(header.map((title, at) => [title, cells[at]])));
}

/**
 * Declares a test for each command that the table says is run on a platform, so that the table cannot claim more.
 * `machine()` gives `{ folder, pathOf(path), run(args, { cwd, env, input }) }`, with paths as this process sees them.
 */
export function tourAsDocumented(column, machine) {
  const names = documentedRuns().filter((row) => row[column] === "run").map(({ command }) => command);
  if (names.length === 0) throw new Error(`docs/platforms.md has nothing under '${column}'`);
  test.each(names)("runs %s", (name) => TOUR[name](toolsFor(machine(), mkdtempSync(join(machine().folder, "step-")))));
}
