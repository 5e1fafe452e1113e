// The index spares git the reading of many small objects. It cannot go stale: a pointer is stored under the id of its
// blob, and the logs under the commit that they came from, which is compared with the branch before each use.
import { existsSync, statSync } from "node:fs";
import { ignoring } from "../../platform/errno.ts";
import { sleep } from "../../platform/sleep.ts";
import { type Database, isDamage, newDatabase, openIndex, saveDatabase } from "../../store/database.ts";
import { annexFolder } from "../objects.ts";
import type { Repository } from "../repository.ts";
import { bucketTable } from "./buckets.ts";

const TABLES = ["pointers", "location", "metadata", "urls"];
const MIGRATIONS = [
  ["CREATE TABLE commits (log TEXT PRIMARY KEY, oid TEXT)", ...TABLES.map(bucketTable)].join(";"),
];

// Git reads this many objects in the time that SQLite takes to start, and one more for so many bytes of index.
const OBJECTS_PER_START = 1000;
const BYTES_PER_OBJECT = 10_000;

const opened = new WeakMap<Repository, Index>();

/** The index of one repository, in memory. */
export interface Index {
  database: Database;
  /** Set by whoever changes the database. */
  isChanged: boolean;
}

/** Whether loading the index costs less than asking git for this many objects. */
export function isIndexWorthIt(repo: Repository, objects: number): boolean {
  if (objects < OBJECTS_PER_START) return false;
  const size = statSync(indexPath(repo), { throwIfNoEntry: false })?.size ?? 0;
  return objects >= OBJECTS_PER_START + size / BYTES_PER_OBJECT;
}

/** Starts SQLite if there is an index, so that it is compiled on another thread while git is waited for. */
export async function anticipateIndex(repo: Repository): Promise<void> {
  if (!existsSync(indexPath(repo))) return;
  // Whoever uses the index meets any error again.
  newDatabase().then((database) => database.close(), () => {});
  await sleep(0);
}

/** Runs `action` on the index, and again on an empty one if that proves damaged. */
export async function withIndex<T>(repo: Repository, action: (index: Index) => T): Promise<T> {
  const index = opened.get(repo) ?? { database: await openIndex(indexPath(repo), MIGRATIONS), isChanged: false };
  opened.set(repo, index);
  try {
    return action(index);
  } catch (error) {
    if (!isDamage(error)) throw error;
    index.database = await newDatabase();
    index.database.exec(`${MIGRATIONS.join(";")}; PRAGMA user_version = ${MIGRATIONS.length}`);
    return action(index);
  }
}

/** Stores the index if it changed and the repository can be written, and frees its memory. */
export function closeIndex(repo: Repository): void {
  const index = opened.get(repo);
  if (!index) return;
  opened.delete(repo);
  if (index.isChanged) {
    ignoring(["EACCES", "EPERM", "EROFS", "ENOSPC", "EDQUOT", "EBUSY"], () => {
      annexFolder(repo, "opsbox");
      saveDatabase(index.database, indexPath(repo), { durable: false });
    });
  }
  index.database.close();
}

function indexPath(repo: Repository): string {
  return `${repo.annexDir}/opsbox/index.db`;
}
