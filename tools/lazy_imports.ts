// Most runs need few of the modules that their command imports, so the bundles load these on first use.
import { build, type Plugin } from "esbuild";
import { ROOT } from "./paths.ts";

/**
 * Makes code that esbuild wrote, unminified, require each `node:` module where it first uses one of its members.
 * Loading one takes up to three times the runtime's own start-up.
 */
export function withLazyBuiltins(code: string): string {
  const loads = new Map<string, string>();
  const declared = code.replace(/\b(import_\w+) = (require\("node:[\w/]+"\));$/gm, (_, name, load) => {
    loads.set(name, load);
    return `${name};`;
  });
  return declared.replace(
    /\b(import_\w+)\./g,
    (use, name) => loads.has(name) ? `(${name} ??= ${loads.get(name)}).` : use,
  );
}

/** Sets up the tables of wide characters only for text that has some. */
export const lazyWidthTables: Plugin = {
  name: "lazy width tables",
  setup({ onResolve, onLoad }): void {
    const namespace = "lazy";
    onResolve({ filter: /^get-east-asian-width$/ }, ({ path }) => ({ path, namespace }));
    onLoad({ filter: /./, namespace }, async ({ path }) => {
      const stdin = { contents: `export { eastAsianWidth } from "${path}";`, resolveDir: ROOT };
      const { outputFiles } = await build({ stdin, bundle: true, globalName: "library", write: false });
      const contents = `let loaded;
        function load() { ${outputFiles[0].text} return library.eastAsianWidth; }
        export const eastAsianWidth = (codePoint) => (loaded ??= load())(codePoint);`;
      return { contents };
    });
  },
};
