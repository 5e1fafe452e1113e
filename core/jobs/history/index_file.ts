// SQLite notices a broken structure, but not a changed value. So the file carries a checksum of itself, in the header
// field that SQLite leaves to the application.
import { readFileSync } from "node:fs";
import { dirname } from "@std/path";
import { ignoring } from "../../platform/errno.ts";
import { writeFileAtomic } from "../../store/atomic_write.ts";
import { type Database, indexFrom, newDatabase, startEngine } from "../../store/database.ts";
import { ensureDir } from "../../store/files.ts";

const APPLICATION_ID_OFFSET = 68;
const UNWRITABLE = ["EACCES", "EPERM", "EROFS", "ENOSPC", "EDQUOT", "EBUSY", "EISDIR"];

const MIGRATIONS = [
  `
  CREATE TABLE files (
    id TEXT PRIMARY KEY, size INTEGER, modified INTEGER, indexed INTEGER, fingerprint TEXT
  );
  CREATE TABLE runs (
    job TEXT, start INTEGER, session TEXT, result TEXT, exit_code INTEGER, milliseconds INTEGER, runner TEXT,
    PRIMARY KEY (job, start, session)
  ) WITHOUT ROWID;
  CREATE INDEX unfinished ON runs (runner) WHERE runner IS NOT NULL;
  CREATE TABLE weeks (
    job TEXT, start INTEGER, runs INTEGER, failures INTEGER, durations TEXT, PRIMARY KEY (job, start)
  ) WITHOUT ROWID`,
];

/** Loads the index. One that is missing or damaged starts empty, and one of a newer format is refused. */
export async function loadIndex(path: string): Promise<Database> {
  // The engine compiles on another thread while the file is read and checked.
  await startEngine();
  const bytes = ignoring(["ENOENT", "ENOTDIR", "EACCES", "EISDIR"], () => readFileSync(path));
  if (bytes) {
    const isWhole = isSealed(bytes);
    const database = await indexFrom(bytes, path, MIGRATIONS);
    if (isWhole) return database;
    database.close();
  }
  const empty = await newDatabase();
  empty.exec(`${MIGRATIONS.join(";")}; PRAGMA user_version = ${MIGRATIONS.length}`);
  return empty;
}

/** Saves the index where that is possible. Someone who may only read the logs still gets answers. */
export function saveIndex(database: Database, path: string): void {
  const bytes = database.export();
  header(bytes).setInt32(APPLICATION_ID_OFFSET, checksum(bytes));
  ignoring(UNWRITABLE, () => {
    ensureDir(dirname(path));
    writeFileAtomic(path, bytes, { durable: false });
  });
}

function isSealed(bytes: Uint8Array): boolean {
  const hasWholePages = bytes.length > 0 && bytes.length % 512 === 0;
  return hasWholePages && header(bytes).getInt32(APPLICATION_ID_OFFSET) === checksum(bytes);
}

function header(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset);
}

/** FNV-1a by words, with a shift that carries high bits down. node:crypto takes longer to load than this to run. */
function checksum(bytes: Uint8Array): number {
  const aligned = bytes.byteOffset % 4 === 0 ? bytes : new Uint8Array(bytes);
  const words = new Int32Array(aligned.buffer, aligned.byteOffset, aligned.length / 4);
  let hash = 0x811c9dc5;
  for (let at = 0; at < words.length; at++) {
    if (at !== APPLICATION_ID_OFFSET / 4) hash = Math.imul(hash ^ (hash >>> 15) ^ words[at], 0x01000193);
  }
  return hash;
}
