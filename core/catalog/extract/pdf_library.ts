import { inflateRawSync } from "node:zlib";
import packed from "../../../dist/pdf_library.bin" with { type: "bytes" };

/** The part of a pdf.js document that is used. */
export interface PdfDocument {
  numPages: number;
  getMetadata(): Promise<{ info: Record<string, unknown>; metadata: Iterable<[string, unknown]> | null }>;
  getPage(number: number): Promise<{ getTextContent(): Promise<{ items: { str?: string; hasEOL?: boolean }[] }> }>;
}

/** How pdf.js asks for parts of a file. */
export interface RangeTransport {
  requestDataRange(begin: number, end: number): void;
  onDataRange(begin: number, bytes: Uint8Array): void;
}

/** The part of pdf.js that is used. */
export interface PdfLibrary {
  getDocument(options: object): { promise: Promise<PdfDocument>; destroy(): Promise<void> };
  PDFDataRangeTransport: new (length: number, initialData: null) => RangeTransport;
}

/** Evaluates the pdf.js that the build embedded. It calls `reserve` before it takes memory to decompress into. */
export function loadPdfLibrary(reserve: (bytes: number) => void): PdfLibrary {
  return new Function("reserve", `"use strict";${inflateRawSync(packed).toString()}`)(reserve);
}
