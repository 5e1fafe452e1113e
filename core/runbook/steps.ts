import type { Problem, SourceLine } from "./model.ts";

/** What a section's source asks for, one thing at a time. The text of a `reference` is its marker. */
export interface Step extends SourceLine {
  kind: "text" | "verbatim" | "break" | "gap" | "item" | "reference" | "end of list";
}

// A dash needs a blank after it, or a line that starts with an option such as -f would lose its dash.
// Word processors make it a long one.
const MARKER = /^(?:\/?[-–](?=\s|$)|\[[^[\]]+\](?!\())/;
const MORE_THAN_TEXT = /^(?:$|[\s/–[-])|<(?:br|\/?pre)/i;

/** Finds the lists, references, breaks and preformatted text in the lines of a section. */
export function parseSteps(source: readonly SourceLine[], hasReferences: boolean, problems: Problem[]): Step[] {
  const steps: Step[] = [];
  let openPre: number | undefined;
  for (let at = 0; at < source.length; at++) {
    const { line, text } = source[at];
    if (openPre === undefined && !MORE_THAN_TEXT.test(text)) {
      steps.push({ kind: "text", line, text });
      continue;
    }
    const hasTags = text.includes("<");
    let rest = text;
    if (hasTags && openPre === undefined && /^\s*<pre>/i.test(text)) {
      openPre = line;
      rest = text.trimStart().slice("<pre>".length);
      if (rest === "") continue;
    }
    if (openPre !== undefined) {
      const end = rest.search(/<\/pre>/i);
      const verbatim = end < 0 ? rest : rest.slice(0, end).trimEnd();
      if (end < 0 || verbatim !== "") steps.push({ kind: "verbatim", line, text: verbatim });
      if (end < 0) continue;
      openPre = undefined;
      rest = rest.slice(end + "</pre>".length);
      if (rest === "") continue;
    }
    if (hasTags && /<\/pre>/i.test(rest)) {
      problems.push({ line, message: "</pre> has no <pre> at the start of a line before it" });
    }
    addProse(steps, line, rest.trim(), hasReferences);
  }
  if (openPre !== undefined) problems.push({ line: openPre, message: "unclosed <pre>; add </pre>" });
  return steps;
}

function addProse(steps: Step[], line: number, text: string, hasReferences: boolean): void {
  const marker = MARKER.exec(text)?.[0] ?? "";
  const kind = text === "" ? "gap" : kindOf(marker, hasReferences);
  if (kind) steps.push({ kind, line, text: marker });
  const rest = kind ? text.slice(marker.length) : text;
  const pieces = rest.includes("<b") || rest.includes("<B") ? rest.split(/<br ?\/?>/i) : [rest];
  for (let at = 0; at < pieces.length; at++) {
    if (at > 0) steps.push({ kind: "break", line, text: "" });
    const piece = pieces[at].trim();
    if (piece !== "") steps.push({ kind: "text", line, text: piece });
  }
}

function kindOf(marker: string, hasReferences: boolean): Step["kind"] | undefined {
  if (marker === "") return undefined;
  if (marker[0] === "[") return hasReferences ? "reference" : undefined;
  return marker[0] === "/" ? "end of list" : "item";
}
