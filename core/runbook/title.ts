import { type Block, headline, plainText } from "./model.ts";
import { labelOf } from "./names.ts";
import type { Documentation } from "./script.ts";

/** The line with which a script announces itself: its name, description and expected duration. */
export function scriptTitle(fileName: string, { description, sections }: Documentation): string {
  const duration = sections.find(({ tag }) => tag === "T")?.blocks.flatMap(textsOf).join(" ");
  return headline({ name: labelOf(fileName), description }) + (duration ? ` (expected duration: ${duration})` : "");
}

function textsOf(block: Block): string[] {
  if ("lines" in block) return block.lines.map(plainText);
  return "items" in block ? block.items.flatMap(({ blocks }) => blocks.flatMap(textsOf)) : [];
}
