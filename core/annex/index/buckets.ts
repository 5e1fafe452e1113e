// A part of the index maps names to texts. Each row holds all those whose id starts with the same two digits, because a
// query reads a part whole, and SQLite's cost is by the row.
import { Buffer } from "node:buffer";
import { type Database, runForEach, selectRows } from "../../store/database.ts";
import { decodeBytes, encodeBytes } from "../git/bytes.ts";

/** A new text for a name. Undefined removes the name. `id` is hexadecimal and evenly spread. */
export interface Update {
  id: string;
  name: string;
  text: string | undefined;
}

/** Every name with its text. */
export function readBuckets(database: Database): Map<string, string> {
  const texts = new Map<string, string>();
  const statement = database.prepare("SELECT pairs FROM buckets");
  try {
    while (statement.step()) unpack(statement.get()[0] as Uint8Array, texts);
  } finally {
    statement.free();
  }
  return texts;
}

/** Rewrites the rows that the updates fall into. */
export function updateBuckets(database: Database, updates: readonly Update[]): void {
  const byBucket = new Map<string, Update[]>();
  for (const update of updates) {
    const bucket = update.id.slice(0, 2);
    if (!byBucket.get(bucket)?.push(update)) byBucket.set(bucket, [update]);
  }
  function* rows() {
    for (const [bucket, own] of byBucket) {
      const [old] = selectRows<{ pairs: Uint8Array }>(database, "SELECT pairs FROM buckets WHERE bucket = ?", [
        bucket,
      ]);
      const texts = new Map<string, string>();
      if (old) unpack(old.pairs, texts);
      for (const { name, text } of own) text === undefined ? texts.delete(name) : texts.set(name, text);
      yield [bucket, pack(texts)];
    }
  }
  runForEach(database, "INSERT OR REPLACE INTO buckets VALUES (?, ?)", rows());
}

// The texts are as git has them, but for a NUL, which only a damaged log contains and which no reader makes sense of.
function pack(texts: ReadonlyMap<string, string>): Uint8Array {
  let packed = "";
  for (const [name, text] of texts) packed += `${name}\0${text.replaceAll("\0", "\ufffd")}\0`;
  return encodeBytes(packed);
}

function unpack(pairs: Uint8Array, texts: Map<string, string>): void {
  const parts = decodeBytes(Buffer.from(pairs.buffer, pairs.byteOffset, pairs.length)).split("\0");
  for (let at = 1; at < parts.length; at += 2) texts.set(parts[at - 1], parts[at]);
}
