import { type Layout, parseBlocks } from "./blocks.ts";
import type { Problem, Section, SourceLine } from "./model.ts";

interface Definition {
  tag: string;
  title: string;
  layout: Layout;
}

/** The sections that need no declaration, in the order in which they are shown. */
const PREDEFINED: readonly Definition[] = [
  { tag: "D", title: "DESCRIPTION", layout: "prose" },
  { tag: "R", title: "RE-RUN ALLOWED?", layout: "prose" },
  { tag: "O", title: "OUTPUT-EXAMPLE", layout: "output" },
  { tag: "L", title: "LIMITATIONS", layout: "prose" },
  { tag: "N", title: "NOTES", layout: "prose" },
  { tag: "F", title: "FILES", layout: "files" },
  { tag: "S", title: "SEE ALSO", layout: "references" },
  { tag: "T", title: "DURATION", layout: "prose" },
];

// A backslash after the colon makes it a drive letter.
const TAG = /^[A-Za-z]:(?!\\)/;

/** The sections that a file's comments have text for, in the order in which they are shown. */
export function parseSections(comments: readonly SourceLine[], problems: Problem[]): Section[] {
  const definitions = PREDEFINED.slice();
  for (const comment of comments) if (comment.text.startsWith("&:")) declare(definitions, comment, problems);
  const sources = new Map<string, SourceLine[]>();
  for (const { tag } of definitions) sources.set(tag, []);
  for (const { line, text } of comments) {
    if (!TAG.test(text)) continue;
    const isSetOff = text.length === 2 || text[2] === " " || text[2].trim() === "";
    const source = sources.get(text[0]);
    if (source) source.push({ line, text: text.slice(isSetOff ? 3 : 2) });
    else if (isSetOff) problems.push(undeclared(text[0], line, sources));
  }
  const sections: Section[] = [];
  for (const { tag, title, layout } of definitions) {
    const blocks = parseBlocks(sources.get(tag)!, layout, problems);
    if (blocks.some(({ kind }) => kind !== "gap")) sections.push({ tag, title, blocks });
  }
  return sections;
}

/** Adds the sections of a `&:` line. A tag that is declared again keeps its place and gets the later title. */
function declare(definitions: Definition[], { line, text }: SourceLine, problems: Problem[]): void {
  for (const word of text.slice(2).match(/\S+/g) ?? []) {
    const title = word.slice(2).replaceAll("%", " ").trim();
    if (/^[a-z]:/.test(word) && title) {
      let at = PREDEFINED.length;
      while (at < definitions.length && definitions[at].tag !== word[0]) at++;
      definitions[at] = { tag: word[0], title, layout: "prose" };
    } else {
      const message = `'${word}' declares no section; write a lower-case letter, ':' and the title with % for blanks`;
      problems.push({ line, message, hidesText: true });
    }
  }
}

function undeclared(tag: string, line: number, sources: Map<string, SourceLine[]>): Problem {
  const twin = [tag.toUpperCase(), tag.toLowerCase()].find((other) => sources.has(other));
  const remedy = twin ? `did you mean '${twin}:'?` : `declare a section with '# &: ${tag.toLowerCase()}:TITLE'`;
  return { line, message: `undeclared tag '${tag}:'; ${remedy}`, hidesText: twin !== undefined };
}
