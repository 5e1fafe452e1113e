import type { Document } from "../model.ts";

const FORMAT_VERSION = 1;

/** The document model as JSON. */
export function renderJson(document: Document): string {
  const json = JSON.stringify({ version: FORMAT_VERSION, ...document }, null, 2);
  // JSON.stringify leaves these controls raw, and a terminal would obey them.
  const escape = (character: string): string => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
  return `${json.replace(/[\x7f-\x9f\u202a-\u202e\u2066-\u2069]/g, escape)}\n`;
}
