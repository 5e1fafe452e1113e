import { readdirSync, readFileSync } from "node:fs";
import { join } from "@std/path";
import { walk } from "../../core/store/files.ts";
import { ROOT } from "../paths.ts";
import { PDF_ENTRY } from "../pdf_library.ts";

const RULE = "=".repeat(80);

const read = (...path: string[]): string => readFileSync(join(ROOT, ...path), "utf8").replaceAll("\r", "").trimEnd();
const manifestOf = (name: string) => JSON.parse(read("node_modules", name, "package.json"));

/** The packages that the source imports, and all that those depend on. */
function embeddedPackages(): string[] {
  const imports =
    /(?:\bfrom |^import |\bimport\(|\brequire\()"(?:[./]+node_modules\/)?((?:@[\w.-]+\/)?\w[\w.-]*)[/"]/gm;
  const sources = ["cmd", "core"].flatMap((folder) => [...walk(join(ROOT, folder))]).map(({ path }) => path)
    .filter((path) => path.endsWith(".ts")).map((path) => readFileSync(path, "utf8"));
  const { devDependencies } = JSON.parse(read("package.json"));
  const imported = [...sources, PDF_ENTRY].flatMap((source) => [...source.matchAll(imports)].map(([, name]) => name));
  const names = new Set(imported.filter((name) => name in devDependencies));
  for (const name of names) Object.keys(manifestOf(name).dependencies ?? {}).forEach((other) => names.add(other));
  return [...names].sort();
}

function licenseOf(name: string): string {
  const file = readdirSync(join(ROOT, "node_modules", name)).find((each) => /^licen[cs]e/i.test(each));
  if (!file) throw new Error(`the package ${name} has no licence file, so it cannot be embedded`);
  return read("node_modules", name, file);
}

/** The licence of opsbox, and those of all that its builds contain. */
export function licenseText(): string {
  const parts = [
    `opsbox\n\n${read("LICENSE")}`,
    read("tools", "licenses", "embedded.txt").replace("@BUN@", manifestOf("bun").version),
    ...embeddedPackages().map((name) => `${name} ${manifestOf(name).version}\n\n${licenseOf(name)}`),
    licenseOf("assemblyscript"),
    read("tools", "licenses", "LGPL-2.1.txt").replaceAll("\f", ""),
  ];
  return `${parts.join(`\n\n${RULE}\n`)}\n`;
}
