import { join } from "@std/path";
import { expect, test } from "vitest";
import { compileExecutable, executableName } from "../../tools/compile.ts";
import { withLazyBuiltins } from "../../tools/lazy_imports.ts";
import { opsbox, outputOf } from "../support/program.ts";
import { EXAMPLES } from "../support/runbooks.ts";
import { tempFolder } from "../support/temp.ts";

test("a node: module is required once, at the first use of a member", () => {
  const code = `var import_node_os = require("node:os");
    var import_node_os2 = { EOL: "not a module" };
    return () => [import_node_os.EOL, new import_node_os.Thing().size, import_node_os2.EOL];`;
  const required = [];
  const use = new Function("require", withLazyBuiltins(code))((id) => {
    required.push(id);
    return { EOL: "\n", Thing: Set };
  });
  expect(required).toEqual([]);
  expect(use()).toEqual(["\n", 0, "not a module"]);
  expect(required).toEqual(["node:os"]);
});

test("an executable's node:fs calls back, and loading it leaves `process` as it was", () => {
  const folder = tempFolder({
    "doomed": "",
    "script.js": `const before = process;
      const fs = process.getBuiltinModule("node:fs");
      console.log(process === before);
      fs.rm("doomed", (error) => console.log(error, fs.existsSync("doomed")));`,
  });
  const program = join(folder, executableName("program"));
  compileExecutable(join(folder, "script.js"), program);
  expect(outputOf([program], { cwd: folder })).toBe("true\nnull false\n");
});

test("doc shows a script without making the runtime compile any function of its own", () => {
  const env = { BUN_JSC_reportBytecodeCompileTimes: "1", OPSBOX_HOME: "", XDG_DATA_HOME: tempFolder() };
  const compiled = (...args) => opsbox(["doc", ...args], { env }).stderr.match(/^Compiled /gm) ?? [];
  expect(compiled(join(EXAMPLES, "2+database", "2+restore"))).toEqual([]);
  expect(compiled("--help")).not.toEqual([]);
});
