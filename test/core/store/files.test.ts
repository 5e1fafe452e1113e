import { readdirSync, readFileSync } from "node:fs";
import { join, relative } from "@std/path";
import { expect, test } from "vitest";
import { AtomicFile, writeFileAtomic } from "../../../core/store/atomic_write.ts";
import { expandGlob } from "../../../core/store/files.ts";
import { tempFolder } from "../../support/temp.ts";

test("an atomic file shows its old content until it is committed, and leaves nothing behind", () => {
  const folder = tempFolder({ a: "old" });
  const [kept, dropped] = [new AtomicFile(join(folder, "a")), new AtomicFile(join(folder, "b"))];
  for (const file of [kept, dropped]) file.write("new");
  expect(readFileSync(kept.path, "utf8")).toBe("old");
  kept.commit();
  dropped.discard();
  expect([readFileSync(kept.path, "utf8"), readdirSync(folder)]).toEqual(["new", ["a"]]);
});

test("a failed atomic write names the real file, and leaves nothing behind", () => {
  const folder = tempFolder({ "taken/inside": "" });
  const path = join(folder, "taken");
  expect(() => writeFileAtomic(path, "x")).toThrow(expect.objectContaining({ path }));
  expect(readdirSync(folder)).toEqual(["taken"]);
});

test.each([
  ["*.log", ["a.log"]],
  ["**/*.log", ["a.log", "x/b.log", "x/y/c.log"]],
  ["x/{b,d}.*", ["x/b.log", "x/d.txt"]],
  [".*", [".hidden.log"]],
  ["gone/*", []],
])("the glob %s finds %j", (glob, names) => {
  const folder = tempFolder({ "a.log": "", ".hidden.log": "", "x/b.log": "", "x/d.txt": "", "x/y/c.log": "" });
  expect(expandGlob(glob, folder).map((path) => relative(folder, path))).toEqual(names.map((name) => join(name)));
});
