import { readFileSync } from "node:fs";
import { parse } from "exifr/dist/full.esm.mjs";
import { Buffer } from "node:buffer";
import { decodeAs } from "../../text/decode.ts";
import type { Source } from "./extract.ts";
import type { Findings } from "./findings.ts";

const LARGEST_IMAGE = 1 << 30;
const OPTIONS = { xmp: true, iptc: true, ihdr: true, ifd1: false, reviveValues: false, silentErrors: false };

/** Reads Exif, XMP, IPTC and PNG text. */
export async function read({ path, size, mimeType }: Source, findings: Findings): Promise<void> {
  if (size > LARGEST_IMAGE) throw new Error("it is larger than 1 GiB");
  const image = readFileSync(path);
  if (image[0] === 0 && image[1] === 0 && !hasMetaBox(image)) throw new Error("it is damaged");
  const parsed = { ...await parse(image, OPTIONS), ...mimeType === "image/png" && pngTexts(image) };
  const tags = Object.fromEntries(Object.entries(parsed).map(([name, value]) => [name, textOf(name, value)]));
  for (const [name, value] of Object.entries(tags)) findings.tag(name, value);
  findings.offer("TITLE", tags.title, tags.Title, tags.ObjectName, tags.XPTitle, tags.Headline);
  findings.offer("AUTHOR", tags.creator, tags.Author, tags.Byline, tags.Artist, tags.XPAuthor);
  findings.offer("SUBJECT", tags.description, tags.Description, tags.Caption, tags.ImageDescription, tags.XPSubject);
  findings.offer("KEYWORDS", tags.subject, tags.Keywords, tags.XPKeywords);
  findings.offer("DATE", tags.DateTimeOriginal, tags.DateCreated, tags.CreateDate, tags["Creation Time"]);
}

/** Whether the boxes of a HEIC or AVIF file lead to its metadata. At a box without a length, exifr would loop forever. */
function hasMetaBox(image: Buffer): boolean {
  for (let at = 0; at + 16 <= image.length;) {
    if (image.toString("latin1", at + 4, at + 8) === "meta") return true;
    const length = image.readUInt32BE(at) === 1 ? Number(image.readBigUInt64BE(at + 8)) : image.readUInt32BE(at);
    if (length < 8) break;
    at += length;
  }
  return false;
}

/** The plain texts of a PNG. exifr misreads those in Latin-1, and passes over those in UTF-8. */
function pngTexts(image: Buffer): Record<string, string> {
  const texts: [string, string][] = [];
  for (let at = 8; at + 12 <= image.length; at += image.readUInt32BE(at) + 12) {
    const type = image.toString("latin1", at + 4, at + 8);
    if (type !== "tEXt" && type !== "iTXt") continue;
    const content = image.toString("latin1", at + 8, at + 8 + Math.min(image.readUInt32BE(at), 1 << 16));
    const layout = type === "tEXt" ? /^([\w ]+)\0(.*)/s : /^([\w ]+)\0\0.[^\0]*\0[^\0]*\0(.*)/s;
    const [, name, text] = layout.exec(content) ?? [];
    if (name) texts.push([name, text]);
  }
  return Object.fromEntries(texts);
}

function textOf(name: string, value: unknown): unknown {
  if (Array.isArray(value)) return value.map((each) => textOf(name, each));
  // Windows stores its own tags as UTF-16, and XMP gives text together with its language.
  if (value instanceof Uint8Array) return name.startsWith("XP") ? decodeAs(value, "utf-16le") : undefined;
  if (typeof value === "object" && value !== null) return (value as { value?: unknown }).value;
  // exifr reads IPTC as Latin-1, though most programs write UTF-8 there.
  const mayBeBytes = typeof value === "string" && !/[^\x00-\xff]/.test(value);
  return mayBeBytes ? decodeAs(Buffer.from(value, "latin1"), "bytes") : value;
}
