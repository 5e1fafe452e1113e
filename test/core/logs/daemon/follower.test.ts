import { unlinkSync, writeFileSync } from "node:fs";
import { join } from "@std/path";
import { expect, onTestFinished, test, vi } from "vitest";
import { Follower } from "../../../../core/logs/daemon/sources/follower.ts";
import { tempFolder } from "../../../support/temp.ts";

test("a log that appears during one look and is deleted before the next is let go", async () => {
  const path = join(tempFolder(), "app.log");
  const intake = { take: vi.fn(), note() {}, setExists() {} };
  const follower = new Follower({ path, rotated: [], strays: () => [], isFollowed: () => false }, intake);
  onTestFinished(() => follower.close());
  const catchUp = async () => {
    while (follower.hasNews(true)) await follower.read();
  };

  const firstLook = follower.read();
  writeFileSync(path, "one\n");
  await firstLook;
  expect(intake.take).toHaveBeenCalledOnce();
  unlinkSync(path);
  await catchUp();
  expect(follower.isGone).toBe(true);
});
