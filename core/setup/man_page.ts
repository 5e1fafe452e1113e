import type { Command } from "../cli/command.ts";
import { VERSION } from "../cli/suite.ts";
import { escapeRoff, roffMacro } from "../text/roff.ts";
import { formatTimestamp } from "../text/time.ts";
import { wrap } from "../text/wrap.ts";
import { type Definition, manualOf, type Section } from "./manual.ts";

/** The source of a command's man page. */
export function manPage(command: Command): string {
  const date = formatTimestamp().slice(0, "YYYY-MM-DD".length);
  return [
    `.TH ${command.name.toUpperCase()} 1 ${date} "opsbox ${VERSION}" "opsbox manual"`,
    // Options and paths must not be hyphenated, and without that justified lines have wide gaps.
    ".nh",
    ".ad l",
    ...manualOf(command).flatMap((section) => [roffMacro("SH", section.title), ...bodyOf(section)]),
    "",
  ].join("\n");
}

function bodyOf(section: Section): string[] {
  if (section.kind === "definitions") return section.items.flatMap(defined);
  if (section.kind === "lines") return [".nf", ...section.items.map(escapeRoff), ".fi"];
  return section.items.flatMap((text) => [".PP", ...filled(text)]).slice(1);
}

function defined({ term, meaning, below = [] }: Definition): string[] {
  const inner = below.length > 0 ? [".RS", ...below.flatMap(defined), ".RE"] : [];
  return [".TP", roffMacro("B", term), ...filled(meaning), ...inner];
}

function filled(text: string): string[] {
  // whatis reads only the first line of NAME, so lines are long.
  return wrap(text, 120).map(escapeRoff);
}
