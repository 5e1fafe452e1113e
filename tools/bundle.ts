import { chmodSync } from "node:fs";
import { join } from "@std/path";
import { build, type BuildOptions } from "esbuild";
import { DIST, ROOT } from "./paths.ts";
import { stdAliases } from "./std_aliases.ts";

// A bundle has neither `import` nor a real `require`, so it runs as a module and as a script, under any file name.
// The large `node:` modules load on first use: each takes between half and three times the runtime's own start-up.
const PRELUDE = `#!/usr/bin/env node
"use strict";
var require = (id) => {
  const large = /^node:(buffer|fs|fs.promises|crypto|child_process|zlib|os|tty|net|tls|https?|dgram|dns|util|worker_threads)$/;
  if (!large.test(id)) {
    return process.getBuiltinModule(id);
  }
  const lazy = Object.create(new Proxy({}, {
    get: (_, name) => Object.getPrototypeOf(Object.setPrototypeOf(lazy, process.getBuiltinModule(id)))[name],
  }));
  return lazy;
};`;

async function bundle(name: string, entry: BuildOptions): Promise<void> {
  const outfile = join(DIST, `${name}.js`);
  await build({
    ...entry,
    outfile,
    absWorkingDir: ROOT,
    alias: stdAliases(),
    banner: { js: PRELUDE },
    bundle: true,
    format: "iife",
    platform: "node",
    mainFields: ["module", "main"],
    target: "node20",
    minifySyntax: true,
    minifyWhitespace: true,
    lineLimit: 500,
    legalComments: "none",
    logLevel: "warning",
  });
  chmodSync(outfile, 0o755);
}

/** Writes `dist/opsbox.js`. */
export function bundleSuite(): Promise<void> {
  return bundle("opsbox", { entryPoints: ["cmd/opsbox.ts"] });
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
