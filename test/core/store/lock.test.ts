import { readdirSync, readFileSync, renameSync } from "node:fs";
import { join, toFileUrl } from "@std/path";
import { expect, test } from "vitest";
import { acquireLock, lockHolder, tryLock } from "../../../core/store/lock.ts";
import { DENO, ROOT, start } from "../../support/program.ts";
import { tempFolder } from "../../support/temp.ts";

test("a lock is held by one at a time, and a waiter is told by whom", async () => {
  const path = join(tempFolder(), "lock");
  const lock = tryLock(path);
  expect([tryLock(path), lockHolder(path).pid]).toEqual([undefined, process.pid]);
  await expect(acquireLock(path, 10)).rejects.toThrow(`is locked by process ${process.pid}`);
  lock.release();
  expect(tryLock(path)).toBeDefined();
});

test("a holder whose pid now belongs to another process does not block", () => {
  const path = join(tempFolder(), "lock");
  tryLock(path);
  const [entry] = readdirSync(path);
  const startedEarlier = entry.replace(/^(\d+\D)\d+/, "$11");
  renameSync(join(path, entry), join(path, startedEarlier));
  expect(lockHolder(path)).toBeUndefined();
  expect(tryLock(path)).toBeDefined();
});

test("processes that die holding a lock never let two others in at once", async () => {
  const script = `
    import { readFileSync, writeFileSync } from "node:fs";
    import { acquireLock } from "${toFileUrl(join(ROOT, "core/store/lock.ts"))}";
    for (let turn = 1;; turn++) {
      const lock = await acquireLock("lock");
      const count = Number(readFileSync("count", "utf8"));
      await new Promise((resolve) => setTimeout(resolve, 1));
      writeFileSync("count", String(count + 1));
      if (turn === 20) process.exit(0);
      lock.release();
    }`;
  const cwd = tempFolder({ count: "0", "worker.ts": script });
  const words = [...DENO, "run", "-A", "--config", join(ROOT, "deno.json"), "worker.ts"];
  const results = await Promise.all(Array.from({ length: 6 }, () => start(words, { cwd }).finished));
  expect(results).toEqual(Array(6).fill({ code: 0, stdout: "", stderr: "" }));
  expect(readFileSync(join(cwd, "count"), "utf8")).toBe("120");
});
