import { chmodSync, writeFileSync } from "node:fs";
import { basename, join } from "@std/path";
import { build, type BuildOptions, transform } from "esbuild";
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

const MINIFIED = { minifySyntax: true, minifyWhitespace: true, lineLimit: 500 } as const;

function writeBundle(name: string, code: string): void {
  const path = join(DIST, `${name}.js`);
  writeFileSync(path, `${PRELUDE}\n${code}`);
  chmodSync(path, 0o755);
}

/**
 * A chunk as a function that returns its exports. What it imports from other chunks becomes constants: esbuild's own
 * conversion makes each a getter, which slows every start and every call. So no module may reassign what it exports.
 * esbuild also has it import, without names, all that those chunks import. That is dropped, so no module may be
 * imported for its side effects alone. The architecture test sees to both.
 */
async function asFunction(chunk: string, numberOf: (name: string) => number): Promise<string> {
  const exported = /^export \{([^}]*)\};$/m;
  const fields = exported.exec(chunk)?.[1].replace(/(\S+) as ([\w$]+)/g, "$2: $1") ?? "";
  const body = chunk.replace(exported, "")
    .replace(/^import (\{[^}]*\}) from "\.\/([^"]+)";$/gm, (_, names, name) => {
      return `const ${names.replaceAll(" as ", ": ")} = loadChunk(${numberOf(name)});`;
    })
    .replace(/^import "\.\/[^"]+";$/gm, "")
    .replace(/\bimport\("\.\/([^"]+)"\)/g, (_, name) => `Promise.resolve(${numberOf(name)}).then(loadChunk)`);
  const { code } = await transform(`${body}\nchunkExports = {${fields}};`, { format: "cjs", logLevel: "error" });
  return `() => { let chunkExports;\n${code}\nreturn chunkExports; }`;
}

/**
 * Writes `dist/opsbox.js`, from chunks that are split at each `import()`. Bundled directly, all modules would share one
 * scope, and every start would set up the functions of every command.
 */
export async function bundleSuite(): Promise<void> {
  const { outputFiles } = await build({
    ...SHARED_OPTIONS,
    entryPoints: ["cmd/opsbox.ts"],
    format: "esm",
    splitting: true,
    outdir: DIST,
    write: false,
  });
  const names = outputFiles.map(({ path }) => basename(path));
  const numberOf = (name: string): number => names.indexOf(name);
  const cases = await Promise.all(
    outputFiles.map(async ({ text }, at) => `case ${at}: return ${await asFunction(text, numberOf)};`),
  );
  const suite = `(() => {
    const loaded = new Array(${names.length});
    function loadChunk(number) { return loaded[number] ??= chunkNumbered(number)(); }
    function chunkNumbered(number) { switch (number) { ${cases.join("\n")} } }
    loadChunk(${numberOf("opsbox.js")});
  })();`;
  writeBundle("opsbox", (await transform(suite, { ...MINIFIED, target: SHARED_OPTIONS.target })).code);
}

/** Writes `dist/NAME.js`. */
export async function bundleCommand(name: string): Promise<void> {
  const contents = `
    import { command } from "./cmd/${name.replaceAll("-", "_")}.ts";
    import { runAndExit } from "./core/cli/run.ts";
    import { declareSoleCommand, programArguments } from "./core/platform/invocation.ts";
    declareSoleCommand(command.name);
    runAndExit(command, programArguments);`;
  const stdin = { contents, resolveDir: ROOT };
  const { outputFiles } = await build({ ...SHARED_OPTIONS, ...MINIFIED, stdin, format: "iife", write: false });
  writeBundle(name, outputFiles[0].text);
}
