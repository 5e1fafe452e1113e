import { Buffer } from "node:buffer";

/** The same text as editors save it, by name. The text must fit Latin-1. */
export function savedForms(text) {
  const crlf = text.replaceAll("\n", "\r\n");
  return {
    "CRLF": Buffer.from(crlf),
    "UTF-8 with a BOM": Buffer.from(`\ufeff${text}`),
    "UTF-16LE": Buffer.from(`\ufeff${crlf}`, "utf16le"),
    "UTF-16LE without a BOM": Buffer.from(text, "utf16le"),
    "UTF-16BE": Buffer.from(`\ufeff${text}`, "utf16le").swap16(),
    "Windows-1252": Buffer.from(crlf, "latin1"),
    "CR": Buffer.from(text.replaceAll("\n", "\r")),
    "no final newline": Buffer.from(text.replace(/\n$/, "")),
  };
}
