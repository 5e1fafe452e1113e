// Runs the npm scripts. It is plain JavaScript because it comes first: it installs what everything else needs.
import { spawnSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { join, relative } from "node:path";
import { fileURLToPath } from "node:url";

const root = fileURLToPath(new URL("..", import.meta.url));
const [task, ...args] = process.argv.slice(2);

function run(program, words, options) {
  const { status, error } = spawnSync(program, words, { cwd: root, stdio: "inherit", ...options });
  if (error) throw error;
  if (status !== 0) process.exit(status ?? 1);
}

const readJson = (...path) => JSON.parse(readFileSync(join(root, ...path), "utf8"));
const runPackage = (script, words) => run(process.execPath, [join(root, "node_modules", script), ...words]);
const deno = (...words) => runPackage("deno/bin.cjs", words);
const build = (...words) => deno("run", "-A", "tools/build.ts", ...words);

function install() {
  const isInstalled = ([name, version]) =>
    existsSync(join(root, "node_modules", name, "package.json")) &&
    readJson("node_modules", name, "package.json").version === version;
  if (Object.entries(readJson("package.json").devDependencies).every(isInstalled)) return;
  // A package has no lock file. `--global=false` because `npm install --global` may be what runs this.
  const verb = existsSync(join(root, "package-lock.json")) ? "ci" : "install";
  // npm's output goes to stderr, so that the stdout of `npm start` is the command's alone.
  run(`npm ${verb} --include=dev --ignore-scripts --global=false --prefix=.`, [], {
    shell: true,
    stdio: ["ignore", 2, 2],
  });
}

const tasks = {
  build: () => build(...args),
  start() {
    build();
    const cwd = process.env.INIT_CWD ?? root;
    const words = args.length > 0 ? args : [relative(cwd, join(root, "examples", "logs")) || "."];
    run(join(root, "dist", "opsbox"), ["lgcheck", ...words], { cwd });
  },
  test() {
    build();
    runPackage("vitest/vitest.mjs", ["run", "--project", "unit", ...args]);
  },
  "test:peers"() {
    build();
    runPackage("vitest/vitest.mjs", ["run", "--project", "peers", ...args]);
  },
  bench() {
    build();
    deno("run", "-A", "test/bench/main.ts", ...args);
  },
  release() {
    build();
    deno("run", "-A", "tools/release/main.ts", ...args);
  },
  check() {
    build("--embedded-only");
    deno("fmt", "--check");
    deno("lint");
    deno("check", "--quiet", "cmd", "core", "tools");
  },
};

install();
tasks[task]();
