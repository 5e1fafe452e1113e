import { STANDARD_LEVELS } from "../levels.ts";

/** A line of a pattern file that says something. `text` is the level, the glob or the pattern. */
export interface Entry {
  kind: "header" | "include" | "pattern";
  line: number;
  text: string;
}

// Each part of a name has two characters or more, which tells [DISK-FULL] from the patterns [A-Z] and [A-F0-9].
const OWN_LEVEL = /^(?:[A-ZÀ-Þ][A-ZÀ-Þ\d_]*|[A-ZÀ-Þ][A-ZÀ-Þ\d_]+(?:[ -][A-ZÀ-Þ\d_]{2,})+)$/;

/** The entries of a pattern file's text. */
export function parsePatternFile(text: string): Entry[] {
  const entries: Entry[] = [];
  text.split("\n").forEach((raw, index) => {
    const line = index + 1;
    const trimmed = raw.trim();
    if (trimmed === "" || trimmed[0] === "#") return;
    const level = trimmed[0] === "[" ? headerLevel(trimmed) : undefined;
    const glob = trimmed[0] === "@" ? /^@include\s+(.+)$/is.exec(trimmed)?.[1] : undefined;
    if (level) entries.push({ kind: "header", line, text: level });
    else if (glob) entries.push({ kind: "include", line, text: glob.replace(/^"(.*)"$/, "$1") });
    else entries.push({ kind: "pattern", line, text: raw === trimmed ? raw : withoutBlanksOutsideAnchors(raw) });
  });
  return entries;
}

function headerLevel(line: string): string | undefined {
  // After a standard level, a comment cannot be meant as part of a pattern.
  const standard = /^\[\s*(\w+)\s*\](?:\s+#.*)?$/s.exec(line)?.[1].toUpperCase();
  if (standard && STANDARD_LEVELS.includes(standard)) return standard;
  const name = line.slice(1, -1);
  return line.endsWith("]") && OWN_LEVEL.test(name) ? name : undefined;
}

/** Blanks count in a pattern, but before `^` or after `$` they could only keep it from ever matching. */
function withoutBlanksOutsideAnchors(pattern: string): string {
  const start = pattern.trimStart().startsWith("^") ? pattern.trimStart() : pattern;
  return /(?<!\\)\$$/.test(start.trimEnd()) ? start.trimEnd() : start;
}
