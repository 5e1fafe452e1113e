import { chmodSync } from "node:fs";
import { basename, join } from "@std/path";
import { build, type BuildOptions, type Plugin, transform } from "esbuild";
import { DIST, ROOT } from "./paths.ts";
import { stdAliases } from "./std_aliases.ts";

const LARGE_MODULES =
  "buffer fs fs/promises crypto child_process zlib os tty net tls http https dgram dns util worker_threads"
    .split(" ").map((name) => `node:${name}`);

// A bundle has neither `import` nor a real `require`, so it runs as a module and as a script, under any file name.
// The large `node:` modules load on first use: each takes between half and three times the runtime's own start-up.
const PRELUDE = `#!/usr/bin/env node
"use strict";
var require = (id) => {
  if (!${JSON.stringify(LARGE_MODULES)}.includes(id)) return process.getBuiltinModule(id);
  const lazy = Object.create(new Proxy({}, {
    get: (_, name) => Object.getPrototypeOf(Object.setPrototypeOf(lazy, process.getBuiltinModule(id)))[name],
  }));
  return lazy;
};`;

const SHARED_OPTIONS: BuildOptions = {
  absWorkingDir: ROOT,
  alias: stdAliases(),
  bundle: true,
  platform: "node",
  mainFields: ["module", "main"],
  target: "node20",
  legalComments: "none",
  logLevel: "warning",
};

async function bundle(name: string, entry: BuildOptions): Promise<void> {
  const outfile = join(DIST, `${name}.js`);
  await build({
    ...SHARED_OPTIONS,
    ...entry,
    outfile,
    banner: { js: PRELUDE },
    format: "iife",
    minifySyntax: true,
    minifyWhitespace: true,
    lineLimit: 500,
  });
  chmodSync(outfile, 0o755);
}

/**
 * A chunk whose imports from other chunks are constants. esbuild's own conversion makes each a getter, which slows
 * every start and every call. So no module may reassign what it exports; the architecture test sees to that.
 */
function boundByValue(chunk: string): string {
  const exported = /^export \{([^}]*)\};$/m;
  const fields = exported.exec(chunk)?.[1].replace(/(\S+) as ([\w$]+)/g, "$2: $1") ?? "";
  const body = chunk.replace(exported, "")
    .replace(/^import (\{[^}]*\}) from ("\.\/[^"]+");$/gm, (_, names, path) => {
      return `const ${names.replaceAll(" as ", ": ")} = require(${path}).default;`;
    })
    .replace(/^import ("\.\/[^"]+");$/gm, "require($1);")
    .replace(/\bimport\(("\.\/[^"]+")\)/g, "Promise.resolve().then(() => require($1).default)");
  // It stays an ES module, in which `module` and `exports` are names like any other.
  return `${body}\nexport default {${fields}};`;
}

/**
 * Serves the suite as CommonJS chunks, split at each `import()`, which a bundle keeps in a function each. Bundled
 * directly, all modules would share one scope, and every start would set up the functions of every command.
 */
async function suiteChunks(): Promise<Plugin> {
  const { outputFiles } = await build({
    ...SHARED_OPTIONS,
    entryPoints: ["cmd/opsbox.ts"],
    format: "esm",
    splitting: true,
    outdir: DIST,
    write: false,
  });
  const chunks = new Map(outputFiles.map(({ path, text }) => [basename(path), text]));
  return {
    name: "chunks",
    setup(bundler) {
      bundler.onResolve({ filter: /^\.\// }, ({ path }) => ({ path: basename(path), namespace: "chunk" }));
      bundler.onLoad({ filter: /./, namespace: "chunk" }, async ({ path }) => ({
        contents: (await transform(boundByValue(chunks.get(path)!), { format: "cjs", logLevel: "error" })).code,
      }));
    },
  };
}

/** Writes `dist/opsbox.js`. */
export async function bundleSuite(): Promise<void> {
  await bundle("opsbox", { entryPoints: ["./opsbox.js"], plugins: [await suiteChunks()] });
}

/** Writes `dist/NAME.js`. */
export function bundleCommand(name: string): Promise<void> {
  const contents = `
    import { command } from "./cmd/${name.replaceAll("-", "_")}.ts";
    import { runAndExit } from "./core/cli/run.ts";
    import { declareSoleCommand, programArguments } from "./core/platform/invocation.ts";
    declareSoleCommand(command.name);
    runAndExit(command, programArguments);`;
  return bundle(name, { stdin: { contents, resolveDir: ROOT } });
}
