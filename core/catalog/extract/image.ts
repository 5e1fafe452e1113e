import { readFileSync } from "node:fs";
import { parse } from "exifr/dist/full.esm.mjs";
import { Buffer } from "node:buffer";
import { decodeAs } from "../../text/decode.ts";
import type { Source } from "./extract.ts";
import type { Findings } from "./findings.ts";

const LARGEST_IMAGE = 1 << 30;
const OPTIONS = { xmp: true, iptc: true, ihdr: true, ifd1: false, reviveValues: false, silentErrors: false };

/** Reads Exif, XMP, IPTC and PNG text. */
export async function read({ path, size }: Source, findings: Findings): Promise<void> {
  if (size > LARGEST_IMAGE) throw new Error("it is larger than 1 GiB");
  const parsed = await parse(readFileSync(path), OPTIONS) ?? {};
  const tags = Object.fromEntries(Object.entries(parsed).map(([name, value]) => [name, textOf(name, value)]));
  for (const [name, value] of Object.entries(tags)) findings.tag(name, value);
  findings.offer("TITLE", tags.title, tags.Title, tags.ObjectName, tags.XPTitle, tags.Headline);
  findings.offer("AUTHOR", tags.creator, tags.Author, tags.Byline, tags.Artist, tags.XPAuthor);
  findings.offer("SUBJECT", tags.description, tags.Description, tags.Caption, tags.ImageDescription, tags.XPSubject);
  findings.offer("KEYWORDS", tags.subject, tags.Keywords, tags.XPKeywords);
  findings.offer("DATE", tags.DateTimeOriginal, tags.DateCreated, tags.CreateDate, tags["Creation Time"]);
}

function textOf(name: string, value: unknown): unknown {
  if (Array.isArray(value)) return value.map((each) => textOf(name, each));
  // Windows stores its own tags as UTF-16, and XMP gives text together with its language.
  if (value instanceof Uint8Array) return name.startsWith("XP") ? decodeAs(value, "utf-16le") : undefined;
  if (typeof value === "object" && value !== null) return (value as { value?: unknown }).value;
  // exifr reads IPTC and PNG text as Latin-1, though most programs write UTF-8 there.
  const mayBeBytes = typeof value === "string" && !/[^\x00-\xff]/.test(value);
  return mayBeBytes ? decodeAs(Buffer.from(value, "latin1"), "bytes") : value;
}
