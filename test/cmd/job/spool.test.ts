import { chmodSync, linkSync, mkdirSync, readdirSync, symlinkSync } from "node:fs";
import { join } from "@std/path";
import { expect, test } from "vitest";
import { remove } from "../../../core/store/files.ts";
import { outputOf } from "../../support/program.ts";
import { tempQueue } from "../../support/queue.ts";
import { writeFiles } from "../../support/temp.ts";

const PLANTS = {
  "a symbolic link": symlinkSync,
  "a hard link": linkSync,
  "a named pipe": (_, path) => outputOf(["mkfifo", "-m", "666", path]),
  "a folder": (_, path) => mkdirSync(path),
};

test.each(Object.keys(PLANTS))("%s in place of the counter, the log or the next job is not followed", (kind) => {
  const queue = tempQueue();
  writeFiles(queue.folder, { precious: "kept\n" });
  chmodSync(join(queue.folder, "precious"), 0o666);
  mkdirSync(queue.spool, 0o755);
  for (const name of [".seq", "job.log", "10001"]) {
    PLANTS[kind](join(queue.folder, "precious"), join(queue.spool, name));
  }
  expect(queue.job("--", "true")).toMatchObject({
    stdout: "10002\n",
    stderr: expect.stringMatching(/refusing .*\.seq/),
  });
  expect(queue.wait("last")).toBe(0);
  expect(queue.json("-l").map(({ id }) => id)).toEqual([10002]);
  expect(queue.run(["joblog", "-n"])).toMatchObject({ code: 11, stdout: "" });
  expect(queue.read("precious")).toBe("kept\n");
});

test.each(["", "junk", "3", "999999999999999"])("a counter of '%s' gives the next id all the same", (text) => {
  const queue = tempQueue();
  queue.submit("true");
  writeFiles(queue.spool, { ".seq": text });
  expect([queue.submit("true"), queue.read("job/.seq")]).toEqual(["10002", "10002\n"]);
});

test("a spool that is a link, is open to all without the sticky bit, or cannot be made gives 11", () => {
  const queue = tempQueue();
  const elsewhere = join(queue.folder, "elsewhere");
  mkdirSync(elsewhere);
  symlinkSync(elsewhere, queue.spool);
  expect([queue.job("--", "true").code, readdirSync(elsewhere)]).toEqual([11, []]);
  remove(queue.spool);
  mkdirSync(queue.spool);
  chmodSync(queue.spool, 0o777);
  expect(queue.job("--", "true")).toMatchObject({ code: 11, stderr: expect.stringContaining("sticky bit") });
  writeFiles(queue.folder, { "etc/job.cfg": "SPOOLBASEDIR=etc/job.cfg/below" });
  expect(queue.job("--", "true").code).toBe(11);
});
