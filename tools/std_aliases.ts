import { readFileSync } from "node:fs";

/** The import map of deno.json as esbuild and vitest want it, so that all three resolve @std alike. */
export function stdAliases(): Record<string, string> {
  const { imports } = JSON.parse(readFileSync(new URL("../deno.json", import.meta.url), "utf8"));
  return Object.fromEntries(
    Object.entries<string>(imports).map(([name, target]) => [name, target.slice("npm:".length)]),
  );
}
