// Reading content in flat memory, and telling whether it is a key's.
import { Buffer } from "node:buffer";
import type { Hash } from "node:crypto";
import { closeSync, fstatSync, openSync, read, readSync, statSync } from "node:fs";
import { SEPARATOR } from "@std/path";
import { UserError } from "../../cli/errors.ts";
import { exact } from "../git/bytes.ts";
import { backendHash, matchesKey } from "../keys/backends.ts";
import { isKey, keyBackend, keySize } from "../keys/key.ts";

/** Content that can be read from any offset. A chunk stays valid only until the next is asked for. */
export interface Source {
  size?: number;
  read(offset: number): AsyncIterable<Uint8Array>;
}

/** Content is not what its key says. After a resumed transfer, the part from before may be to blame. */
export class BadContent extends UserError {
  constructor(message = "the content does not match its key", readonly wasResumed = false) {
    super(message);
  }
}

const CHUNK_BYTES = 1 << 20;

/** Refuses text that is no key, or one that could be read as a path or as a second message. */
export function checkKey(key: string): string {
  if (isKey(key) && !/[\x00-\x1f]/.test(key) && !(SEPARATOR === "\\" && key.includes("\\"))) return key;
  throw new UserError(`'${key}' is not a valid key`);
}

/** The bytes of a file from `offset` on. The next chunk is read while the caller works on this one. */
export async function* readChunks(path: string, offset = 0): AsyncGenerator<Uint8Array> {
  const fd = openSync(exact(path), "r");
  let ahead: Promise<Uint8Array> | undefined;
  try {
    const facts = fstatSync(fd);
    if (!facts.isFile()) throw new UserError(`${path} is not a regular file`);
    if (facts.size - offset <= CHUNK_BYTES) return yield* readChunksOf(fd, offset);
    const buffers = [Buffer.allocUnsafe(CHUNK_BYTES), Buffer.allocUnsafe(CHUNK_BYTES)];
    for (ahead = readInto(fd, buffers[0], offset);;) {
      const chunk = await ahead;
      if (chunk.length === 0) return;
      offset += chunk.length;
      ahead = readInto(fd, buffers.reverse()[0], offset);
      ahead.catch(() => {});
      yield chunk;
    }
  } finally {
    await ahead?.catch(() => {});
    closeSync(fd);
  }
}

/** The bytes of a file, for a caller that cannot wait. */
export function* readChunksSync(path: string): Generator<Buffer> {
  const fd = openSync(exact(path), "r");
  try {
    yield* readChunksOf(fd, 0);
  } finally {
    closeSync(fd);
  }
}

/** A file as a source. */
export function fileSource(path: string): Source {
  return { size: statSync(exact(path)).size, read: (offset) => readChunks(path, offset) };
}

/** Whether a file holds the same bytes as `object`, the stored content of a key. */
export function isCopyOf(path: string, object: string, key: string): boolean {
  const [own, stored] = [path, object].map((each) => statSync(exact(each)));
  if (own.size !== stored.size) return false;
  // With git-annex's annex.thin they are one file, and an edit has changed both.
  if (own.ino === stored.ino && own.nlink > 1) return hasChecksumOf(key, readChunksSync(path));
  const theirs = readChunksSync(object);
  try {
    for (const chunk of readChunksSync(path)) if (!theirs.next().value?.equals(chunk)) return false;
    return true;
  } finally {
    theirs.return(undefined);
  }
}

/** Whether a key holds a checksum of a kind that opsbox cannot compute. */
export function hasForeignChecksum(key: string): boolean {
  return !["WORM", "URL", "VURL"].includes(keyBackend(key)) && !backendHash(keyBackend(key));
}

/** Takes content as it passes, and says at the end whether it was the key's: by size, and by checksum if it has one. */
export class Verifier {
  size = 0;
  private readonly hash: Hash | undefined;
  private readonly expectedSize: number;

  constructor(private readonly key: string, withChecksum = true) {
    this.hash = withChecksum ? backendHash(keyBackend(key)) : undefined;
    this.expectedSize = keySize(key) ?? Infinity;
  }

  /** False once there is too much, so that an endless source is cut off. */
  take(chunk: Uint8Array): boolean {
    this.hash?.update(chunk);
    this.size += chunk.length;
    return this.size <= this.expectedSize;
  }

  matches(): boolean {
    return matchesKey(this.key, this.size, this.hash?.digest("hex"));
  }
}

/** Whether a key has a checksum, and these bytes have it too. */
export function hasChecksumOf(key: string, chunks: Iterable<Uint8Array>): boolean {
  if (!backendHash(keyBackend(key))) return false;
  const verifier = new Verifier(key);
  for (const chunk of chunks) if (!verifier.take(chunk)) return false;
  return verifier.matches();
}

/** Reads all of a source, and says whether it is the key's content. */
export async function isContentOf(key: string, source: Source): Promise<boolean> {
  if (source.size !== undefined && !matchesKey(key, source.size)) return false;
  if (source.size !== undefined && !backendHash(keyBackend(key))) return true;
  const verifier = new Verifier(key);
  for await (const chunk of source.read(0)) if (!verifier.take(chunk)) return false;
  return verifier.matches();
}

function* readChunksOf(fd: number, offset: number): Generator<Buffer> {
  const buffer = Buffer.allocUnsafe(Math.max(1, Math.min(CHUNK_BYTES, fstatSync(fd).size - offset)));
  for (let count; (count = readSync(fd, buffer, 0, buffer.length, offset)) > 0; offset += count) {
    yield buffer.subarray(0, count);
  }
}

function readInto(fd: number, buffer: Buffer, position: number): Promise<Uint8Array> {
  return new Promise((resolve, reject) => {
    read(
      fd,
      buffer,
      0,
      buffer.length,
      position,
      (error, count) => error ? reject(error) : resolve(buffer.subarray(0, count)),
    );
  });
}
