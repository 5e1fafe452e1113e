import { closeSync, openSync, readSync } from "node:fs";
import { Parser } from "htmlparser2";
import { decodeText, detectEncoding } from "../../text/decode.ts";
import type { Source } from "./extract.ts";
import type { Findings } from "./findings.ts";

const HEAD_BYTES = 1 << 20;

/** Reads the title and the `meta` elements of a page: plain, Dublin Core, Open Graph and those for scholars. */
export function read({ path }: Source, findings: Findings): void {
  const tags = new Map<string, string[]>();
  const note = (name: string, value: string): void => {
    tags.set(name, [...tags.get(name)?.slice(0, 199) ?? [], value]);
    findings.tag(name, value);
  };
  let title: string | undefined;
  new Parser({
    onopentag(element, { name, property, content }) {
      if (element === "title" && !tags.has("title")) title = "";
      if (element === "meta" && (name || property) && content) note((name || property).toLowerCase(), content);
    },
    ontext(text) {
      if (title !== undefined) title += text;
    },
    onclosetag(element) {
      if (element !== "title" || title === undefined) return;
      note("title", title);
      title = undefined;
    },
  }).end(decodePage(startOf(path)));

  const named = (...names: string[]): unknown[] => names.map((name) => tags.get(name));
  findings.offer("TITLE", ...named("citation_title", "dc.title", "title", "og:title"));
  findings.offer("AUTHOR", ...named("citation_author", "dc.creator", "author"));
  findings.offer("SUBJECT", ...named("dc.description", "description", "og:description"));
  findings.offer("KEYWORDS", ...named("citation_keywords", "keywords", "dc.subject"));
  findings.offer(
    "DATE",
    ...named("citation_publication_date", "citation_date", "dc.date", "article:published_time", "date"),
  );
  findings.offer("COMPANY", ...named("citation_publisher", "dc.publisher", "og:site_name"));
  findings.offer("SOURCE", ...named("citation_journal_title", "citation_conference_title", "og:url"));
  findings.offer("DOI", ...named("citation_doi", "dc.identifier"));
  findings.offer("ISBN", ...named("citation_isbn"));
  findings.offer("ISSN", ...named("citation_issn"));
}

function startOf(path: string): Uint8Array {
  const fd = openSync(path, "r");
  try {
    const bytes = new Uint8Array(HEAD_BYTES);
    const count = readSync(fd, bytes, 0, HEAD_BYTES, 0);
    // Half a character at the end would make UTF-8 look like another encoding.
    return bytes.subarray(0, count < HEAD_BYTES ? count : bytes.lastIndexOf(0x3c));
  } finally {
    closeSync(fd);
  }
}

function decodePage(bytes: Uint8Array): string {
  const text = decodeText(bytes);
  const declared = /<(?:meta[^<>]*charset|\?xml[^<>]*encoding)\s*=\s*["']?([\w-]+)/i.exec(text.slice(0, 4096))?.[1];
  const { encoding, markLength } = detectEncoding(bytes);
  const isKnown = markLength > 0 || encoding !== "bytes" ||
    /^(utf|iso-8859-1$|windows-1252|us-ascii)/i.test(declared ?? "utf");
  try {
    return isKnown ? text : new TextDecoder(declared).decode(bytes);
  } catch (error) {
    if (error instanceof RangeError) throw new Error(`its encoding, ${declared}, is unknown`);
    throw error;
  }
}
