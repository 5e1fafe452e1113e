import type { ClipboardContent } from "../../platform/desktop/mod.ts";
import { markup } from "../../text/html.ts";
import { displayWidth, pad } from "../../text/width.ts";
import { wrap } from "../../text/wrap.ts";
import { type Field, GENERAL, type MetaRecord } from "../record/record.ts";
import { fullName } from "./names.ts";
import { type Reference, referenceFor } from "./reference.ts";

/** What goes to the clipboard when the editor closes. */
export type CopyMode = "short" | "table" | "wide" | "none";

const TEXT_COLUMNS = 80;

/** The authors of a reference, or else its editors, as one would write them. */
export function namesLine({ authors, editors }: Reference): string {
  const names = (authors.length > 0 ? authors : editors).map(fullName);
  const line = names.length > 3 ? `${names[0]} et al.` : names.join(", ");
  return authors.length === 0 && line ? `${line} (ed.)` : line;
}

/** Where and when a reference was published, and its number. */
export function imprintLine({ container, publisher, date, doi, isbn }: Reference): string {
  return [container, publisher, date?.year, doi ? `doi:${doi}` : isbn && `ISBN ${isbn}`].filter(Boolean).join(", ");
}

/** `[key] Authors: Title. Journal, Publisher, year, DOI` */
export function shortCitation(reference: Reference): string {
  const [names, imprint] = [namesLine(reference), imprintLine(reference)];
  const title = imprint && !/[.?!]$/.test(reference.title) ? `${reference.title}.` : reference.title;
  return [reference.key && `[${reference.key}]`, names && `${names}:`, title, imprint].filter(Boolean).join(" ");
}

/** The fields of `GENERAL` that have a value. */
export function filledFields(record: MetaRecord): Field[] {
  return record.filter(({ section, values }) => section === GENERAL && values.length > 0);
}

/** What the clipboard gets for these records. */
export function clipboardContent(records: readonly MetaRecord[], mode: Exclude<CopyMode, "none">): ClipboardContent {
  if (mode === "short") return { text: records.map((record) => shortCitation(referenceFor(record))).join("\n") };
  const tables = records.map(filledFields);
  return {
    text: tables.map((fields) => textTable(fields, mode === "table")).join("\n"),
    html: tables.map(htmlTable).join("<br>\n"),
  };
}

function textTable(fields: Field[], isWrapped: boolean): string {
  const width = Math.max(0, ...fields.map(({ name }) => displayWidth(name)));
  const room = Math.max(20, TEXT_COLUMNS - width - " : ".length);
  const fit = (line: string): string[] => wrap(line, room).flatMap((part) => cut(part, room));
  return fields.flatMap(({ name, values }) =>
    values.flatMap((value) => value.split("\n")).flatMap((line) => isWrapped ? fit(line) : line)
      .map((line, at) => `${(at === 0 ? `${pad(name, width)} : ` : " ".repeat(width + 3)) + line}`.trimEnd() + "\n")
  ).join("");
}

/** Breaks what has no blank to break at, such as a URL or Chinese text. */
function cut(text: string, columns: number): string[] {
  const parts = [""];
  for (const character of text) {
    if (displayWidth(parts.at(-1) + character) > columns) parts.push("");
    parts[parts.length - 1] += character;
  }
  return parts;
}

function htmlTable(fields: Field[]): string {
  // Mail programs and word processors keep only what is said on the elements themselves.
  const rows = fields.map(({ name, values }) => {
    const lines = values.flatMap((value) => value.split("\n")).map((line, at) =>
      markup`${at > 0 && markup`<br>`}${line}`
    );
    return markup`<tr><th align="left" valign="top">${name}</th><td>${lines}</td></tr>\n`;
  });
  return markup`<table border="1" cellpadding="4" style="border-collapse: collapse">\n${rows}</table>\n`.text;
}
