import type { Line } from "../model.ts";
import { asDisplayed } from "./columns.ts";
import { terminalLines } from "./terminal.ts";

/** The formats of `vsdfml`. */
export const SHEET_FORMATS = ["TROFF", "MAN", "TTY", "MEDIAWIKI", "HTML"] as const;

/** One of `SHEET_FORMATS`. */
export type SheetFormat = typeof SHEET_FORMATS[number];

/** An information sheet in one format. `isStyled` matters to `MAN` and `TTY` only. */
export async function renderSheet(
  { title, lines }: { title: string; lines: Line[] },
  format: SheetFormat,
  isStyled: boolean,
): Promise<string> {
  const blocks = [{ kind: "verbatim" as const, lines }];
  switch (format) {
    case "TTY":
      return terminalLines(lines.map(asDisplayed), isStyled);
    case "MAN":
      return terminalLines([...runningHead(title, lines), ...lines.map(inverseAsBold)].map(asDisplayed), isStyled);
    case "TROFF":
      return `${(await import("./roff.ts")).blocksAsRoff(blocks).join("\n")}\n`;
    case "MEDIAWIKI":
      return (await import("./mediawiki.ts")).linesAsMediaWiki(lines);
    case "HTML": {
      const { articlePage, blocksAsHtml } = await import("./html.ts");
      return articlePage(title || "Information", blocksAsHtml(blocks, 2));
    }
  }
}

function runningHead(title: string, lines: Line[]): Line[] {
  if (title === "") return [];
  return lines[0]?.length === 0 ? [[{ text: title }]] : [[{ text: title }], []];
}

function inverseAsBold(line: Line): Line {
  return line.map(({ text, styles }) => ({ text, styles: styles?.map((each) => each === "inverse" ? "bold" : each) }));
}
