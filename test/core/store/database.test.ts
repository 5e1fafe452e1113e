import { readFileSync, writeFileSync } from "node:fs";
import { join } from "@std/path";
import { expect, test } from "vitest";
import { inTransaction, openDatabase, openIndex, saveDatabase, selectRows } from "../../../core/store/database.ts";
import { tempFolder } from "../../support/temp.ts";

const FIRST = ["CREATE TABLE note (body TEXT)"];
const SECOND = [...FIRST, "ALTER TABLE note ADD COLUMN stars INTEGER DEFAULT 3"];

async function saved(migrations) {
  const path = join(tempFolder(), "notes.db");
  const database = await openDatabase(path, migrations);
  database.run("INSERT INTO note (body) VALUES (?)", ["it's here"]);
  saveDatabase(database, path);
  return path;
}

test("an older format is migrated with its rows", async () => {
  const database = await openDatabase(await saved(FIRST), SECOND);
  expect(selectRows(database, "SELECT * FROM note")).toEqual([{ body: "it's here", stars: 3 }]);
});

test("a newer format is refused untouched, also as an index", async () => {
  const path = await saved(SECOND);
  const before = readFileSync(path);
  await expect(openDatabase(path, FIRST)).rejects.toThrow(/format version 2/);
  await expect(openIndex(path, FIRST)).rejects.toThrow(/format version 2/);
  expect(readFileSync(path)).toEqual(before);
});

test("a damaged file is an error, but a damaged index starts empty", async () => {
  const path = await saved(FIRST);
  writeFileSync(path, readFileSync(path).subarray(0, 700));
  await expect(openDatabase(path, FIRST)).rejects.toThrow(/is damaged/);
  expect(selectRows(await openIndex(path, FIRST), "SELECT * FROM note")).toEqual([]);
});

test("a failed transaction changes nothing", async () => {
  const database = await openDatabase(await saved(FIRST), FIRST);
  const failing = () => {
    database.run("DELETE FROM note");
    throw new Error("stop");
  };
  expect(() => inTransaction(database, failing)).toThrow("stop");
  expect(selectRows(database, "SELECT * FROM note")).toHaveLength(1);
});
