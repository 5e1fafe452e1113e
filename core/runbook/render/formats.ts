import type { Document } from "../model.ts";
import { renderTerminal } from "./terminal.ts";

/** The formats of `doc`. */
export const FORMATS = ["tty", "text", "man", "html", "markdown", "json"] as const;

/** One of `FORMATS`. */
export type Format = typeof FORMATS[number];

/** The format that a file's name implies. */
export function formatOfFile(path: string): Format {
  const endings: [RegExp, Format][] = [
    [/\.html?$/i, "html"],
    [/\.md$/i, "markdown"],
    [/\.json$/i, "json"],
    [/\.(man|[1-9])$/i, "man"],
  ];
  return endings.find(([ending]) => ending.test(path))?.[1] ?? "text";
}

/** A document in one format. `width` matters to `tty` and `text` only. */
export async function renderDocument(document: Document, format: Format, width: number): Promise<string> {
  switch (format) {
    case "tty":
    case "text":
      return renderTerminal(document, width, format === "tty");
    case "man":
      return (await import("./roff.ts")).renderRoff(document);
    case "html":
      return (await import("./html.ts")).renderHtml(document);
    case "markdown":
      return (await import("./markdown.ts")).renderMarkdown(document);
    case "json":
      return (await import("./json.ts")).renderJson(document);
  }
}
