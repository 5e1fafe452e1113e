// Bun signs its executables for macOS on ARM, but on x64 it leaves the runtime's own signature, which no longer fits
// the file. The layout here is that of Apple's cs_blobs.h.
import { Buffer } from "node:buffer";
import { createHash } from "node:crypto";

const LC_SEGMENT_64 = 0x19;
const LC_CODE_SIGNATURE = 0x1d;
const PAGE_BITS = 12;
const PAGE_BYTES = 1 << PAGE_BITS;
const HASH_BYTES = 32;
const INDEX_BYTES = 20;
const DIRECTORY_BYTES = 88;
const IDENTIFIER = Buffer.from("a.out\0");

/** Where the load command of this type is, and for a segment, of this name. */
function loadCommand(file: Buffer, type: number, name = ""): number {
  for (let left = file.readUInt32LE(16), at = 32; left > 0; left--, at += file.readUInt32LE(at + 4)) {
    if (file.readUInt32LE(at) === type && file.toString("latin1", at + 8, at + 8 + name.length) === name) return at;
  }
  throw new Error(`the Mach-O file has no load command ${type} ${name}`);
}

function bigEndian(...words: number[]): Buffer {
  return Buffer.from(Uint32Array.from(words).buffer).swap32();
}

/** A Mach-O file with an ad hoc signature, as a linker makes it, in place of the one that it has. */
export function signAdHoc(file: Buffer): Buffer {
  const signature = loadCommand(file, LC_CODE_SIGNATURE);
  const code = Buffer.from(file.subarray(0, file.readUInt32LE(signature + 8)));
  const pages = Math.ceil(code.length / PAGE_BYTES);
  const hashesAt = DIRECTORY_BYTES + IDENTIFIER.length;
  const directoryBytes = hashesAt + pages * HASH_BYTES;
  const size = INDEX_BYTES + directoryBytes;

  // The header is among the pages that are hashed, so it gets its new sizes first.
  const linkEdit = loadCommand(code, LC_SEGMENT_64, "__LINKEDIT");
  const linkEditBytes = code.length + size - Number(code.readBigUInt64LE(linkEdit + 40));
  code.writeUInt32LE(size, signature + 12);
  code.writeBigUInt64LE(BigInt(Math.ceil(linkEditBytes / PAGE_BYTES) * PAGE_BYTES), linkEdit + 32);
  code.writeBigUInt64LE(BigInt(linkEditBytes), linkEdit + 48);

  const textBytes = code.readUInt32LE(loadCommand(code, LC_SEGMENT_64, "__TEXT") + 48);
  const hashOf = (page: number): Buffer =>
    createHash("sha256").update(code.subarray(page << PAGE_BITS, (page + 1) << PAGE_BITS)).digest();
  return Buffer.concat([
    code,
    // An index of one blob, the code directory.
    bigEndian(0xfade0cc0, size, 1, 0, INDEX_BYTES),
    // Its version, the flags "ad hoc" and "by a linker", and no special slots.
    bigEndian(0xfade0c02, directoryBytes, 0x20400, 0x20002, hashesAt, DIRECTORY_BYTES, 0, pages, code.length),
    // SHA-256, for no particular platform.
    Buffer.of(HASH_BYTES, 2, 0, PAGE_BITS),
    // No team; then the start and length of the executable segment, and the flag of a main program.
    bigEndian(0, 0, 0, 0, 0, 0, 0, 0, 0, textBytes, 0, 1),
    IDENTIFIER,
    ...Array.from({ length: pages }, (_, page) => hashOf(page)),
  ]);
}
