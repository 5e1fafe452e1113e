// Whole-process wall time, as medians of runs that take turns with an empty executable built by the same Bun.
// Commands are called as scripts call them: by a link found on the PATH, with no OPSBOX_HOME. The script is the largest
// of the examples; the book has 1,000 copies of it, under their own names, in 40 menus.
import { mkdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "@std/path";
import { DIST, ROOT } from "../../tools/paths.ts";

const SCRIPT = join(ROOT, "examples", "runbooks", "2+database", "2+restore");

function writeTree(folder) {
  const text = readFileSync(SCRIPT, "utf8");
  for (let menu = 1; menu <= 40; menu++) {
    const path = join(folder, `${menu}:site${menu}`);
    mkdirSync(path, { recursive: true });
    writeFileSync(join(path, "_title"), `Site ${menu}\n# D: All that runs at site ${menu}.\n`);
    for (let point = 1; point <= 25; point++) {
      const name = `${point}:restore_${menu}_${point}`;
      writeFileSync(join(path, name), text.replace("2:restore", name));
    }
  }
}

function expectCount(text, part, count) {
  const found = text.split(part).length - 1;
  if (found !== count) throw new Error(`expected '${part}' ${count} times, but found it ${found} times`);
}

export default function (bench) {
  const bin = join(bench.folder, "bin");
  mkdirSync(bin);
  for (const name of ["doc", "checkopt"]) symlinkSync(join(DIST, "opsbox"), join(bin, name));
  const env = { PATH: `${process.env.PATH}:${bin}`, OPSBOX_HOME: "", HOME: bench.folder, XDG_DATA_HOME: "" };
  const empty = bench.emptyExecutable();
  symlinkSync(empty[0], join(bin, "empty-executable"));

  function compare(work, words, runs, atMost) {
    const [floor, ours] = bench.time([{ words: ["empty-executable"], env }, { words, env }], runs);
    bench.compare(work, ours, "an empty executable", floor, { atMost });
  }

  const table = "\n  a-----q-----v\n  True--False-False\n  True--True--False\n  True--False-True\n";
  bench.time([{ words: ["checkopt", "-a -q -v", table], env, codes: [1] }], 1);
  compare("`checkopt`", ["checkopt", "-a -v", table], 201, 1.5);

  compare("`doc` on one script", ["doc", SCRIPT], 201, 2);
  expectCount(bench.lastOutput(), "WAY BACK", 1);

  writeTree(join(bench.folder, "tree"));
  compare("`doc --book` on 1,000 scripts", ["doc", "--book", "tree", "-o", "book.html"], 15, 25);
  expectCount(readFileSync(join(bench.folder, "book.html"), "utf8"), "WAY BACK", 1000);
}
