// The journal is a text file. Each record is a line: the CRC-32 of the rest in hex, a blank, and `[NUMBER, CHANGE]`.
import { Buffer } from "node:buffer";
import { crc32 } from "../../../store/checksum.ts";
import type { Change } from "./schema.ts";

const CHECKSUM_BYTES = 9;

/** A numbered change. */
export type JournalRecord = [sequence: number, change: Change];

/** A record as the journal holds it. */
export function encodeRecord(record: JournalRecord): Buffer {
  const body = Buffer.from(JSON.stringify(record));
  return Buffer.concat([Buffer.from(checksumOf(body)), body, Buffer.from("\n")]);
}

/** The records before the first that is torn or damaged, and how many bytes they take. */
export function decodeJournal(bytes: Buffer): { records: JournalRecord[]; length: number } {
  const records: JournalRecord[] = [];
  let length = 0;
  for (let end; (end = bytes.indexOf(0x0a, length)) > length + CHECKSUM_BYTES; length = end + 1) {
    const body = bytes.subarray(length + CHECKSUM_BYTES, end);
    if (bytes.toString("latin1", length, length + CHECKSUM_BYTES) !== checksumOf(body)) break;
    records.push(JSON.parse(body.toString()));
  }
  return { records, length };
}

function checksumOf(body: Uint8Array): string {
  return `${crc32(body).toString(16).padStart(8, "0")} `;
}
