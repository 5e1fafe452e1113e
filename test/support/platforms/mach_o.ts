import { createHash } from "node:crypto";

const LC_CODE_SIGNATURE = 0x1d;
const CODE_DIRECTORY = 0xfade0c02;
const SHA256 = 2;

function signatureOffset(bytes) {
  for (let left = bytes.readUInt32LE(16), at = 32; left > 0; left--, at += bytes.readUInt32LE(at + 4)) {
    if (bytes.readUInt32LE(at) === LC_CODE_SIGNATURE) return bytes.readUInt32LE(at + 8);
  }
  throw new Error("the file is not signed");
}

/** Checks a Mach-O file's pages against its signature, as macOS does before it runs them. */
export function checkSignature(bytes) {
  const start = signatureOffset(bytes);
  const blobs = Array.from(
    { length: bytes.readUInt32BE(start + 8) },
    (_, at) => start + bytes.readUInt32BE(start + 16 + at * 8),
  );
  const directory = bytes.subarray(
    blobs.find((at) => bytes.readUInt32BE(at) === CODE_DIRECTORY && bytes[at + 37] === SHA256),
  );
  const [flags, hashes, pages, limit] = [12, 16, 28, 32].map((at) => directory.readUInt32BE(at));
  const size = 1 << directory[39];
  const isIntact = (page) =>
    createHash("sha256").update(bytes.subarray(page * size, Math.min((page + 1) * size, limit))).digest()
      .equals(directory.subarray(hashes + page * 32, hashes + (page + 1) * 32));
  return {
    isAdHoc: (flags & 2) !== 0,
    coversAll: limit === start && pages === Math.ceil(limit / size),
    changedPages: Array.from({ length: pages }, (_, page) => page).filter((page) => !isIntact(page)).length,
  };
}
