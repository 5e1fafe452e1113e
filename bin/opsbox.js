#!/usr/bin/env node
// What npm puts on the PATH. npm may skip a package's scripts, and a package from git or from an unbuilt checkout then
// has no dist/opsbox.js. In that case the first run builds it.
import { existsSync } from "node:fs";
import { fileURLToPath } from "node:url";

const script = new URL("../dist/opsbox.js", import.meta.url);

if (!existsSync(script)) (await import("../tools/first_run.js")).buildScript(fileURLToPath(script));
await import(script.href);
