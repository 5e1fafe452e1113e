import { closeSync, openSync, readSync } from "node:fs";
import type { Source } from "./extract.ts";
import type { Findings } from "./findings.ts";
import { findIsbn } from "./identifiers.ts";
import { loadPdfLibrary, type PdfDocument } from "./pdf_library.ts";

const MOST_DECOMPRESSED = 16 << 20;
const TOO_MUCH = "its metadata and first pages take more than 16 MiB to decompress";
const LARGEST_READ_WHOLE = 4 << 20;
const PATIENCE_MS = 60_000;
// A DOI further in is more likely that of a cited work. An ISBN stands behind the title pages.
const DOI_PAGES = 2;
const ISBN_PAGES = 6;

let reserved = 0;
const library = loadPdfLibrary((bytes) => {
  if ((reserved += bytes) > MOST_DECOMPRESSED) throw new Error(TOO_MUCH);
});

/** Reads the Info dictionary, XMP and the number of pages, then looks for a DOI and an ISBN in the first pages. */
export async function read({ path, size, fastPdf }: Source, findings: Findings): Promise<void> {
  reserved = 0;
  const fd = openSync(path, "r");
  const task = library.getDocument({ ...contentOf(fd, size), verbosity: 0, useWasm: false, useSystemFonts: false });
  let timer: ReturnType<typeof setTimeout> | undefined;
  try {
    await Promise.race([
      task.promise.then((document) => describe(document, fastPdf, findings)),
      new Promise((_, reject) => timer = setTimeout(() => reject(new Error("it took over a minute")), PATIENCE_MS)),
    ]);
  } catch (error) {
    if (reserved <= MOST_DECOMPRESSED) {
      throw (error as Error).name === "PasswordException" ? new Error("it is encrypted") : error;
    }
  } finally {
    clearTimeout(timer);
    await task.destroy();
    closeSync(fd);
  }
  if (reserved > MOST_DECOMPRESSED) throw new Error(TOO_MUCH);
}

/** A small file whole; of a large one, the parts that pdf.js asks for. */
function contentOf(fd: number, size: number): object {
  const part = (begin: number, end: number): Uint8Array => {
    const bytes = new Uint8Array(end - begin);
    readSync(fd, bytes, 0, bytes.length, begin);
    return bytes;
  };
  if (size <= LARGEST_READ_WHOLE) return { data: part(0, size) };
  const range = new library.PDFDataRangeTransport(size, null);
  range.requestDataRange = (begin, end) => {
    const bytes = part(begin, end);
    queueMicrotask(() => range.onDataRange(begin, bytes));
  };
  return { range, disableAutoFetch: true, disableStream: true };
}

async function describe(document: PdfDocument, fast: boolean, findings: Findings): Promise<void> {
  findings.tag("Page Count", document.numPages);
  findings.offer("_PAGES", document.numPages);
  const { info, metadata } = await document.getMetadata();
  const xmp = new Map(metadata ?? []);
  const custom = info.Custom instanceof Map ? [...info.Custom] : Object.entries(info.Custom ?? {});
  for (const [name, value] of [...Object.entries(info), ...custom, ...xmp]) findings.tag(name, value);

  // Info has room for one author only. Its other entries are the ones that simple tools keep up to date.
  findings.offer("AUTHOR", xmp.get("dc:creator"), info.Author);
  findings.offer("TITLE", info.Title, xmp.get("dc:title"));
  findings.offer("SUBJECT", info.Subject, xmp.get("dc:description"));
  findings.offer("KEYWORDS", info.Keywords, xmp.get("pdf:keywords"), xmp.get("dc:subject"));
  findings.offer("COMPANY", xmp.get("dc:publisher"), xmp.get("pdfx:company"));
  findings.offer("SOURCE", xmp.get("prism:publicationname"));
  findings.offer("DATE", xmp.get("prism:coverdate"), xmp.get("dc:date"), info.CreationDate, xmp.get("xmp:createdate"));
  findings.offer("DOI", xmp.get("prism:doi"), xmp.get("pdfx:doi"), xmp.get("dc:identifier"), info.Subject);
  findings.offer("ISBN", xmp.get("prism:isbn"), xmp.get("dc:identifier"));
  findings.offer("ISSN", xmp.get("prism:issn"));
  for (const [name, value] of custom) findings.offerCustom(name, value);
  if (!fast) await searchText(document, findings);
}

async function searchText(document: PdfDocument, findings: Findings): Promise<void> {
  for (let number = 1; number <= Math.min(document.numPages, ISBN_PAGES) && !findings.facts.has("ISBN"); number++) {
    const { items } = await (await document.getPage(number)).getTextContent();
    const text = items.map(({ str = "", hasEOL }) => hasEOL ? `${str}\n` : str).join("")
      .split(/^(?:\d+\.? )?(?:references|bibliography|literatur)$/im);
    if (number <= DOI_PAGES) findings.offer("DOI", text[0].match(/(?<![\d.])10\.\d{4,9}\/\S+/g));
    findings.offer("ISBN", findIsbn(text[0]));
    if (text.length > 1) return;
  }
}
