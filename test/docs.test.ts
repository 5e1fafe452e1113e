// Runs the `console` blocks of the manual. A page's commands share one shell, in a folder with a copy of examples/.
// In the output shown, `...` stands for any text, and alone on a line for any lines.
import { cpSync, readdirSync, readFileSync } from "node:fs";
import { DELIMITER, join } from "@std/path";
import { escape } from "@std/regexp";
import { expect, test } from "vitest";
import { ALIASES, COMMAND_NAMES } from "../core/cli/suite.ts";
import { linkCommands, ROOT, run } from "./support/program.ts";
import { tempFolder } from "./support/temp.ts";

const PAGES = [
  "README.md",
  ...readdirSync(join(ROOT, "docs")).filter((name) => name.endsWith(".md")).map((name) => `docs/${name}`),
];
const SEPARATOR = "--8<--";

const textOf = (page) => readFileSync(join(ROOT, page), "utf8");
const tidy = (output) => output.replace(/[ \t]+$/gm, "").replace(/\n*$/, "\n").replace(/^\n$/, "");

/** The commands of a page, each with its continuation lines (`> `) and the output shown. */
function examplesOf(page) {
  return [...textOf(page).matchAll(/^```console\n([^]*?)^```/gm)]
    .flatMap(([, block]) => block.split(/^\$ /m).slice(1))
    .map((step) => /^(.*\n(?:>(?: .*)?\n)*)([^]*)/.exec(step))
    .map(([, command, output]) => ({ command: command.replace(/^> ?/gm, ""), output: tidy(output) }));
}

function asPattern(output) {
  const lines = output.split(/(?<=\n)/)
    .map((line) => line.trim() === "..." ? "(?:.*\n)*?" : line.split("...").map(escape).join(".*"));
  return new RegExp(`^${lines.join("")}$`);
}

test.each(PAGES.filter((page) => examplesOf(page).length > 0))("the examples of %s print what it shows", (page) => {
  const examples = examplesOf(page);
  const folder = tempFolder({ "home/.gitconfig": "[user]\nname = Admin\nemail = admin@example.com\n" });
  const [cwd, home] = ["work", "home"].map((name) => join(folder, name));
  cpSync(join(ROOT, "examples"), join(cwd, "examples"), { recursive: true });
  const bin = linkCommands(join(folder, "bin"), ["opsbox", ...COMMAND_NAMES, ...Object.keys(ALIASES)]);
  // The exit code of a command is kept for the next, which may show it.
  const separate = `code=$?; echo '${SEPARATOR}'; (exit $code)\n`;
  const script = `exec 2>&1\n${examples.map(({ command }) => command + separate).join("")}`;
  const env = {
    PATH: bin + DELIMITER + process.env.PATH,
    HOME: home,
    OPSBOX_HOME: join(home, "opsbox"),
    COLUMNS: "80",
  };
  const outputs = run(["sh", "-c", script], { cwd, env, input: "" }).stdout.split(`${SEPARATOR}\n`).map(tidy);
  examples.forEach(({ command, output }, at) => {
    if (!asPattern(output).test(outputs[at])) expect.soft(outputs[at], command).toBe(output);
  });
  expect(outputs).toHaveLength(examples.length + 1);
});

test.each(PAGES)("the links of %s lead somewhere", (page) => {
  const prose = textOf(page).replace(/^```[^]*?^```|`[^`\n]*`/gm, "");
  const headings = (text) =>
    [...text.matchAll(/^#+ (.*)/gm)].map(([, title]) =>
      title.toLowerCase().replace(/[^\w -]/g, "").replaceAll(" ", "-")
    );
  for (const [, path, fragment] of prose.matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]*))?\)/g)) {
    const text = textOf(path ? join(page, "..", path) : page);
    if (fragment) expect(headings(text)).toContain(fragment);
  }
});
