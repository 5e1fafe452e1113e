// The index spares git the reading of many small objects. It cannot go stale: a pointer is stored under the id of its
// blob, and the logs under the commit that they came from, which is compared with the branch before each use.
// sql.js loads and saves a database whole, so each part of the index is a database of its own.
import { ignoring } from "../../platform/errno.ts";
import { sleep } from "../../platform/sleep.ts";
import { type Database, isDamage, newDatabase, openIndex, saveDatabase, selectRows } from "../../store/database.ts";
import { sizeOf } from "../../store/file_facts.ts";
import type { KeyLog } from "../logs/key_logs.ts";
import { annexFolder } from "../objects.ts";
import type { Repository } from "../repository.ts";

/** A part of the index: the keys that blobs point to, or one kind of log. */
export type IndexPart = "pointers" | KeyLog;

const FOLDER = "opsbox/index";
const MIGRATIONS = ["CREATE TABLE source (commit_id TEXT); CREATE TABLE buckets (bucket TEXT PRIMARY KEY, pairs BLOB)"];

// Git reads this many objects in the time that SQLite takes to start, and one more for so many bytes of index.
const OBJECTS_PER_START = 1000;
const BYTES_PER_OBJECT = 3000;

/** Whether loading a part costs less than asking git for this many objects. */
export function isIndexWorthIt(repo: Repository, part: IndexPart, objects: number): boolean {
  return objects >= OBJECTS_PER_START && objects >= OBJECTS_PER_START + sizeOf(pathOf(repo, part)) / BYTES_PER_OBJECT;
}

/** Starts SQLite if there is an index, so that it is compiled on another thread while git is waited for. */
export async function anticipateIndex(repo: Repository): Promise<void> {
  if (sizeOf(pathOf(repo, "pointers")) === 0) return;
  // Whoever uses the index meets any error again.
  newDatabase().then((database) => database.close(), () => {});
  await sleep(0);
}

/** Runs `action` on a part, and again on an empty one if that proves damaged. Changes are saved where they can be. */
export async function withIndex<T>(repo: Repository, part: IndexPart, action: (database: Database) => T): Promise<T> {
  const path = pathOf(repo, part);
  const use = (database: Database) => {
    try {
      const result = action(database);
      if (selectRows<{ count: number }>(database, "SELECT total_changes() AS count")[0].count === 0) return result;
      ignoring(["EACCES", "EPERM", "EROFS", "ENOSPC", "EDQUOT", "EBUSY"], () => {
        annexFolder(repo, FOLDER);
        saveDatabase(database, path, { durable: false });
      });
      return result;
    } finally {
      database.close();
    }
  };
  try {
    return use(await openIndex(path, MIGRATIONS));
  } catch (error) {
    if (!isDamage(error)) throw error;
    const empty = await newDatabase();
    empty.exec(`${MIGRATIONS.join(";")}; PRAGMA user_version = ${MIGRATIONS.length}`);
    return use(empty);
  }
}

function pathOf(repo: Repository, part: IndexPart): string {
  return `${repo.annexDir}/${FOLDER}/${part}.db`;
}
