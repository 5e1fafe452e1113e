import { chmodSync, writeFileSync } from "node:fs";
import { basename, join } from "@std/path";
import { build, type BuildOptions, transform } from "esbuild";
import { chunkGroups, DISPATCHER, oftenLoadedChunks } from "./chunk_groups.ts";
import { lazyWidthTables, withLazyBuiltins } from "./lazy_imports.ts";
import { DIST, ROOT } from "./paths.ts";
import { stdAliases } from "./std_aliases.ts";

// A bundle has neither `import` nor a real `require`, so it runs as a module and as a script, under any file name.
const PRELUDE = `#!/usr/bin/env node
"use strict";
var require = (id) => process.getBuiltinModule(id);`;

const SHARED_OPTIONS: BuildOptions = {
  absWorkingDir: ROOT,
  alias: stdAliases(),
  bundle: true,
  platform: "node",
  mainFields: ["module", "main"],
  target: "node20",
  plugins: [lazyWidthTables],
  legalComments: "none",
  logLevel: "warning",
};

async function writeBundle(name: string, source: string): Promise<void> {
  const { target } = SHARED_OPTIONS;
  const { code } = await transform(source, { minifySyntax: true, minifyWhitespace: true, lineLimit: 500, target });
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
  // For `expectBurstOfWork` in core/platform/runtime.ts.
  const functions = body.match(/(?<=^function )[\w$]+/gm) ?? [];
  const exports = `chunkExports = { ownFunctions: () => [${functions.join()}], ${fields} };`;
  const { code } = await transform(`${body}\n${exports}`, { format: "cjs", logLevel: "error" });
  return `() => { let chunkExports;\n${withLazyBuiltins(code)}\nreturn chunkExports; }`;
}

/**
 * Writes `dist/opsbox.js`, from chunks that are split at each `import()`. Bundled directly, all modules would share one
 * scope, and every start would set up the functions of every command.
 */
export async function bundleSuite(): Promise<void> {
  const options: BuildOptions = { ...SHARED_OPTIONS, entryPoints: [DISPATCHER], format: "esm", outdir: DIST };
  const plain = await build({ ...options, metafile: true, write: false });
  const plugins = [lazyWidthTables, chunkGroups(plain.metafile.inputs)];
  const { outputFiles, metafile } = await build({ ...options, plugins, splitting: true, metafile: true, write: false });
  const texts = new Map(outputFiles.map(({ path, text }) => [basename(path), text]));
  const often = oftenLoadedChunks(metafile.outputs);
  const names = [...new Set([...often, ...texts.keys()])];
  const numberOf = (name: string): number => names.indexOf(name);
  const cases = await Promise.all(
    names.map(async (name, at) => `case ${at}: return ${await asFunction(texts.get(name)!, numberOf)};`),
  );
  // There are two switches, since entering a function sets up a table of all the functions in it.
  const suite = `(() => {
    const loaded = [];
    globalThis.loadedFunctions = () => loaded.flatMap((chunk) => chunk.ownFunctions());
    function loadChunk(number) { return loaded[number] ??= (oftenLoaded(number) ?? seldomLoaded(number))(); }
    function oftenLoaded(number) { switch (number) { ${cases.slice(0, often.length).join("\n")} } }
    function seldomLoaded(number) { switch (number) { ${cases.slice(often.length).join("\n")} } }
    loadChunk(${numberOf("opsbox.js")});
  })();`;
  await writeBundle("opsbox", suite);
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
  const { outputFiles } = await build({ ...SHARED_OPTIONS, stdin, format: "iife", write: false });
  await writeBundle(name, withLazyBuiltins(outputFiles[0].text));
}
