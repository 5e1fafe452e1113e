// `npm run bench -- [--write] [SUITE...]` runs the suites in test/bench/SUITE.bench.ts, by default all.
// `--write` puts each suite's table into docs/performance.md, between its two markers.
import { execFileSync } from "node:child_process";
import { mkdtempSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { parseArgs } from "@std/cli/parse-args";
import { join } from "@std/path";
import { ROOT } from "../../tools/paths.ts";
import { Bench } from "./harness.ts";

const flags = parseArgs(process.argv.slice(2), { boolean: ["write"] });
const all = readdirSync(import.meta.dirname).flatMap((name) => /^(.*)\.bench\.ts$/.exec(name)?.[1] ?? []).sort();

function publish(suite, rows) {
  const page = join(ROOT, "docs", "performance.md");
  const table = ["| work | measured | target | met |", "| --- | --- | --- | --- |", ...rows].join("\n");
  const place = new RegExp(`(<!-- bench ${suite} -->\n)[^]*?(<!-- end -->)`);
  const text = readFileSync(page, "utf8");
  if (!place.test(text)) throw new Error(`docs/performance.md has no markers for ${suite}`);
  writeFileSync(page, text.replace(place, (_, begin, end) => `${begin}${table}\n${end}`));
}

for (const suite of flags._.length > 0 ? flags._ : all) {
  console.log(`\n## ${suite}\n`);
  const bench = new Bench(mkdtempSync(join(tmpdir(), "opsbox-bench-")));
  try {
    await (await import(`./${suite}.bench.ts`)).default(bench);
  } finally {
    execFileSync("sh", ["-c", 'chmod -R u+w "$0" && rm -rf "$0"', bench.folder]);
  }
  if (flags.write) publish(suite, bench.rows);
}
process.exit(0);
