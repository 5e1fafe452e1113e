// esbuild makes a chunk for each set of entry points that share a module, so a command would load dozens of tiny ones,
// which costs a brief run a tenth of its time. Modules stay in one chunk if every entry point that needs one of them
// imports them all, and this plugin adds those imports.
import { basename, join, relative, resolve } from "@std/path";
import type { Metafile, Plugin } from "esbuild";
import { ROOT } from "./paths.ts";

/** Modules, by their path from the root as esbuild writes it, with what each imports. */
type Graph = Record<string, { imports: { path: string; kind: string; external?: boolean }[] }>;

/** The suite's entry point. */
export const DISPATCHER = "cmd/opsbox.ts";

/** The commands that scripts call most often, each with the folder of its family. */
const OFTEN_CALLED = [
  ["cmd/checkopt.ts", "core/runbook/"],
  ["cmd/doc.ts", "core/runbook/"],
  ["cmd/job.ts", "core/queue/"],
  ["cmd/jobstart.ts", "core/jobs/"],
];

/** Keeps together what the dispatcher and the often-called commands load. `graph` is that of a plain build. */
export function chunkGroups(graph: Graph): Plugin {
  const groups = findGroups(graph);
  const namespace = "grouped";
  return {
    name: "chunk groups",
    setup(build): void {
      build.onResolve({ filter: /^\./ }, ({ kind, path, resolveDir }) => {
        if (kind !== "dynamic-import") return undefined;
        return { namespace, path: relative(ROOT, resolve(resolveDir, path)).replaceAll("\\", "/") };
      });
      build.onLoad({ filter: /./, namespace }, ({ path }) => {
        const quoted = (module: string): string => JSON.stringify(join(ROOT, module));
        // Packages and embedded files follow the source that imports them.
        const sources = [...withGroups(graph, groups, path)].filter((module) => /^(cmd|core)\/.*\.ts$/.test(module));
        const imports = sources.map((module) => `import ${quoted(module)};`);
        return { contents: [`export * from ${quoted(path)};`, ...imports].join("\n"), resolveDir: ROOT };
      });
    },
  };
}

/** The file names of the chunks that the dispatcher and the often-called commands start with. */
export function oftenLoadedChunks(outputs: Metafile["outputs"]): string[] {
  const entries = [DISPATCHER, ...OFTEN_CALLED.map(([command]) => command)];
  const starts = Object.keys(outputs).filter((path) =>
    entries.some((each) => outputs[path].entryPoint?.endsWith(each))
  );
  return [...new Set(starts.flatMap((start) => [...withGroups(outputs, [], start)]))].map((path) => basename(path));
}

/** Disjoint sets of modules. A family's own are kept apart, so that other families do not load them. */
function findGroups(graph: Graph): Set<string>[] {
  const groups = [withGroups(graph, [], DISPATCHER)];
  groups[0].delete(DISPATCHER);
  for (const [command, family] of OFTEN_CALLED) {
    const free = [...withGroups(graph, [], command)].filter((module) => !groups.some((group) => group.has(module)));
    const isOwn = (module: string): boolean => module.startsWith("cmd/") || module.startsWith(family);
    groups.push(new Set(free.filter(isOwn)), new Set(free.filter((module) => !isOwn(module))));
  }
  return groups;
}

/** A module with all that it imports statically, and with the whole group of each of those. */
function withGroups(graph: Graph, groups: Set<string>[], start: string): Set<string> {
  const found = new Set([start]);
  for (const module of found) {
    for (const { path, kind, external } of graph[module].imports) {
      if (!external && kind !== "dynamic-import") found.add(path);
    }
    for (const member of groups.find((group) => group.has(module)) ?? []) found.add(member);
  }
  return found;
}
