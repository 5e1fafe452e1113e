import type { Problem, SourceLine } from "./model.ts";

/** What a section's source asks for, one thing at a time. The text of a `reference` is its marker. */
export interface Step extends SourceLine {
  kind: "text" | "verbatim" | "break" | "gap" | "item" | "reference" | "end of list";
}

const DASHES: Record<string, Step["kind"] | undefined> = { "-": "item", "/-": "end of list" };

/** Finds the lists, references, breaks and preformatted text in the lines of a section. */
export function parseSteps(source: readonly SourceLine[], hasReferences: boolean, problems: Problem[]): Step[] {
  const steps: Step[] = [];
  let openPre: number | undefined;
  for (const { line, text } of source) {
    const add = (kind: Step["kind"], text = ""): number => steps.push({ kind, line, text });
    let rest = text;
    if (openPre === undefined && /^\s*<pre>/i.test(text)) {
      openPre = line;
      rest = text.trimStart().slice("<pre>".length);
      if (rest === "") continue;
    }
    if (openPre !== undefined) {
      const end = rest.search(/<\/pre>/i);
      const verbatim = end < 0 ? rest : rest.slice(0, end).trimEnd();
      if (end < 0 || verbatim !== "") add("verbatim", verbatim);
      if (end < 0) continue;
      openPre = undefined;
      rest = rest.slice(end + "</pre>".length);
      if (rest === "") continue;
    }
    if (/<\/pre>/i.test(rest)) problems.push({ line, message: "</pre> has no <pre> at the start of a line before it" });
    addProse(rest.trim(), hasReferences, add);
  }
  if (openPre !== undefined) problems.push({ line: openPre, message: "unclosed <pre>; add </pre>" });
  return steps;
}

function addProse(text: string, hasReferences: boolean, add: (kind: Step["kind"], text?: string) => void): void {
  if (text === "") return add("gap");
  // A dash needs a blank after it, or a line that starts with an option such as -f would lose its dash.
  // Word processors make it a long one.
  const marker = /^(?:\/?[-–](?=\s|$)|\[[^[\]]+\](?!\())/.exec(text)?.[0] ?? "";
  const kind = marker.startsWith("[") ? hasReferences && "reference" : DASHES[marker.replace("–", "-")];
  if (kind) add(kind, marker);
  text.slice(kind ? marker.length : 0).split(/<br ?\/?>/i).forEach((piece, at) => {
    if (at > 0) add("break");
    if (piece.trim() !== "") add("text", piece.trim());
  });
}
