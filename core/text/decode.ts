import { Buffer, isUtf8 } from "node:buffer";
import { readFileSync } from "node:fs";

/** How a file's text is stored. `bytes` is UTF-8, or Windows-1252 where it is not valid UTF-8. */
export type Encoding = "bytes" | "utf-16le" | "utf-16be";

// What Windows-1252 has at 0x80 to 0x9f. Some Node releases decode that label as Latin-1, so it is spelled out.
const WINDOWS_1252_EXTRAS = "€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ";

/** In bytes that are read as Latin-1: what looks like a UTF-8 sequence, or else one byte beyond ASCII. */
const SEQUENCE_OR_BYTE = /[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3}|[\x80-\xff]/g;

let utf8: TextDecoder | undefined;

/** The encoding that a file's first bytes show, and the length of its byte-order mark. */
export function detectEncoding(head: Uint8Array): { encoding: Encoding; markLength: number } {
  if (head[0] === 0xef && head[1] === 0xbb && head[2] === 0xbf) return { encoding: "bytes", markLength: 3 };
  if (head[0] === 0xff && head[1] === 0xfe) return { encoding: "utf-16le", markLength: 2 };
  if (head[0] === 0xfe && head[1] === 0xff) return { encoding: "utf-16be", markLength: 2 };
  // Without a mark, UTF-16 shows as mostly ASCII characters that each have one zero byte on the same side.
  const units = Math.min(head.length >> 1, 256);
  if (!head.subarray(0, units * 2).includes(0)) return { encoding: "bytes", markLength: 0 };
  let little = 0;
  let big = 0;
  for (let at = 0; at < units * 2; at += 2) {
    if (head[at] !== 0 && head[at + 1] === 0) little++;
    if (head[at] === 0 && head[at + 1] !== 0) big++;
  }
  const isUtf16 = units >= 2 && Math.max(little, big) * 2 > units;
  return { encoding: !isUtf16 ? "bytes" : little > big ? "utf-16le" : "utf-16be", markLength: 0 };
}

/** Decodes bytes as Windows-1252. */
export function decodeWindows1252(bytes: Uint8Array): string {
  return view(bytes).toString("latin1").replace(/[\x80-\x9f]/g, (c) => WINDOWS_1252_EXTRAS[c.charCodeAt(0) - 0x80]);
}

/** The code point that a byte of 0x80 or more has in Windows-1252. */
export function strayCharacter(byte: number): number {
  return byte < 0xa0 ? WINDOWS_1252_EXTRAS.charCodeAt(byte - 0x80) : byte;
}

/** Decodes one line of a log, which many programs wrote: UTF-8, with each byte that is not as Windows-1252. */
export function decodeLine(bytes: Buffer, start: number, end: number): string {
  const text = bytes.toString("utf8", start, end);
  return text.includes("\ufffd") ? decodeEachCharacter(bytes.toString("latin1", start, end)) : text;
}

/** Decodes bytes in a known encoding, leaving line endings as they are. */
export function decodeAs(bytes: Uint8Array, encoding: Encoding): string {
  if (encoding === "bytes") {
    // Most commands then run without loading node:buffer.
    const text = (utf8 ??= new TextDecoder("utf-8", { ignoreBOM: true })).decode(bytes);
    if (!text.includes("\ufffd") || isUtf8(bytes)) return text;
    // Each line decides for itself: a file that two editors worked on may have lines of both kinds.
    return view(bytes).toString("latin1").replace(/[\x80-\xff][^\r\n]*/g, (rest) => {
      // A pair of Windows-1252 characters can look like UTF-8, and UTF-8 can hold a stray byte: the majority wins.
      const characters = rest.match(SEQUENCE_OR_BYTE)!;
      const isMostlyUtf8 = characters.filter((each) => each.length > 1).length * 2 > characters.length;
      return isMostlyUtf8 ? decodeEachCharacter(rest) : decodeWindows1252(Buffer.from(rest, "latin1"));
    });
  }
  const units = bytes.subarray(0, bytes.length & ~1);
  return (encoding === "utf-16be" ? Buffer.from(units).swap16() : view(units)).toString("utf16le");
}

/** Text as people save it: UTF-8, UTF-16 or Windows-1252, with or without a mark. Every line ending becomes `\n`. */
export function decodeText(bytes: Uint8Array): string {
  const { encoding, markLength } = detectEncoding(bytes);
  const text = decodeAs(bytes.subarray(markLength), encoding);
  return text.includes("\r") ? text.replace(/\r\r\n|\r\n?/g, "\n") : text;
}

/** Reads a file with `decodeText`, or with another decoder. */
export function readTextFile(path: string, decode: (bytes: Buffer) => string = decodeText): string {
  try {
    return decode(readFileSync(path));
  } catch (error) {
    // Reading a folder fails without naming it.
    throw Object.assign(error as Error, { path });
  }
}

/** The lines of decoded text. A final newline ends the last line and starts no new one. */
export function splitLines(text: string): string[] {
  const lines = text.split("\n");
  if (lines.at(-1) === "") lines.pop();
  return lines;
}

function decodeEachCharacter(latin1: string): string {
  return latin1.replace(SEQUENCE_OR_BYTE, (character) => {
    const bytes = Buffer.from(character, "latin1");
    return isUtf8(bytes) ? bytes.toString("utf8") : decodeWindows1252(bytes);
  });
}

function view(bytes: Uint8Array): Buffer {
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
}
