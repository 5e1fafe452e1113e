import { defineConfig, type Plugin } from "vitest/config";
import { stdAliases } from "./tools/std_aliases.ts";

/** Vite knows nothing of `with { type: "text" }` and `"bytes"`, so those imports become reads. */
const rawImports: Plugin = {
  name: "raw-imports",
  enforce: "pre",
  transform: (code) =>
    code.replace(
      /^import (\w+) from ("[^"]+") with \{ type: "(text|bytes)" \};$/gm,
      (_, name, path, type) =>
        `const ${name} = process.getBuiltinModule("node:fs")` +
        `.readFileSync(import.meta.dirname + "/" + ${path}${type === "text" ? ', "utf8"' : ""});`,
    ),
};

export default defineConfig({
  plugins: [rawImports],
  resolve: { alias: stdAliases() },
  test: {
    maxWorkers: 2,
    testTimeout: 120_000,
    hookTimeout: 120_000,
    projects: [
      { extends: true, test: { name: "unit", include: ["test/**/*.test.ts"], exclude: ["test/peers/**"] } },
      { extends: true, test: { name: "peers", include: ["test/peers/**/*.test.ts"], testTimeout: 300_000 } },
    ],
  },
});
