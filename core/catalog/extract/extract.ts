import { statSync } from "node:fs";
import { extname } from "@std/path";
import { causeOf } from "../../cli/errors.ts";
import { mimeOfFile } from "../../match/mime.ts";
import { Findings } from "./findings.ts";

/** A document to read. */
export interface Source {
  path: string;
  size: number;
  mimeType: string;
  /** Whether the text of a PDF is left unread. */
  fastPdf: boolean;
}

/** What was found in a document, and why it was not more. */
export interface Extraction {
  findings: Findings;
  mimeType: string;
  problem?: string;
}

interface Format {
  name: string;
  types: RegExp;
  suffixes: RegExp;
  load(): Promise<{ read(source: Source, findings: Findings): void | Promise<void> }>;
}

const FORMATS: Format[] = [
  { name: "PDF", types: /\/pdf$/, suffixes: /^pdf$/, load: () => import("./pdf.ts") },
  {
    name: "document package",
    types: /\/(epub\+)?zip$|officedocument|opendocument/,
    suffixes: /^((doc|dot|xls|xlt|ppt|pps|pot)[xm]|o[dt][tspg]|epub)$/,
    load: () => import("./packages.ts"),
  },
  { name: "HTML page", types: /\/html$/, suffixes: /^x?html?$/, load: () => import("./html.ts") },
  {
    name: "image",
    types: /^image\/(jpeg|png|tiff|heic|avif|x-canon-cr2)$/,
    suffixes: /^(jpe?g|png|tiff?|heic|avif)$/,
    load: () => import("./image.ts"),
  },
];

/** Reads what a document says about itself. Its content decides how, else its suffix. No content makes this fail. */
export async function extract(path: string, fastPdf: boolean): Promise<Extraction> {
  const findings = new Findings();
  const mimeType = mimeOfFile(path)?.type ?? "application/octet-stream";
  const suffix = extname(path).slice(1).toLowerCase();
  const format = FORMATS.find(({ types }) => types.test(mimeType)) ??
    FORMATS.find(({ suffixes }) => suffixes.test(suffix));
  if (!format) return { findings, mimeType, problem: `no metadata can be read from the type ${mimeType}` };
  const { read } = await format.load();
  try {
    await read({ path, size: statSync(path).size, mimeType, fastPdf }, findings);
    return { findings, mimeType };
  } catch (error) {
    // The libraries report damaged input with errors of every kind.
    return { findings, mimeType, problem: `cannot read this ${format.name}: ${causeOf(error).split("\n")[0]}` };
  }
}
