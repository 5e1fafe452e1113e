import { type Layout, parseBlocks } from "./blocks.ts";
import type { TaggedLine } from "./comments.ts";
import type { Block, Problem, Section, SourceLine } from "./model.ts";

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

/** The sections that a file's tagged lines have text for, in the order in which they are shown. */
export function parseSections(lines: readonly TaggedLine[], problems: Problem[]): Section[] {
  const definitions = PREDEFINED.slice();
  for (let at = 0; at < lines.length; at++) if (lines[at].tag === "&") declare(definitions, lines[at], problems);
  const sources: SourceLine[][] = [];
  for (let at = 0; at < definitions.length; at++) sources.push([]);
  for (let at = 0; at < lines.length; at++) {
    const { tag, line, isSetOff } = lines[at];
    const place = placeOfTag(definitions, tag);
    if (place < definitions.length) sources[place].push(lines[at]);
    else if (tag !== "&" && isSetOff && /[A-Za-z]/.test(tag)) problems.push(undeclared(tag, line, definitions));
  }
  const sections: Section[] = [];
  for (let at = 0; at < definitions.length; at++) {
    const { tag, title, layout } = definitions[at];
    const blocks = parseBlocks(sources[at], layout, problems);
    if (hasText(blocks)) sections.push({ tag, title, blocks });
  }
  return sections;
}

/** The index of a tag's definition, or the next free one. */
function placeOfTag(definitions: Definition[], tag: string): number {
  let at = 0;
  while (at < definitions.length && definitions[at].tag !== tag) at++;
  return at;
}

function hasText(blocks: Block[]): boolean {
  for (let at = 0; at < blocks.length; at++) if (blocks[at].kind !== "gap") return true;
  return false;
}

/** Adds the sections of a `&:` line. A tag that is declared again keeps its place and gets the later title. */
function declare(definitions: Definition[], { line, text }: SourceLine, problems: Problem[]): void {
  for (const word of text.match(/\S+/g) ?? []) {
    const title = word.slice(2).replaceAll("%", " ").trim();
    if (word[0] >= "a" && word[0] <= "z" && word[1] === ":" && title) {
      definitions[placeOfTag(definitions, word[0])] = { tag: word[0], title, layout: "prose" };
    } else {
      const message = `'${word}' declares no section; write a lower-case letter, ':' and the title with % for blanks`;
      problems.push({ line, message, hidesText: true });
    }
  }
}

function undeclared(tag: string, line: number, definitions: Definition[]): Problem {
  const twin = [tag.toUpperCase(), tag.toLowerCase()].find((other) => definitions.some((each) => each.tag === other));
  const remedy = twin ? `did you mean '${twin}:'?` : `declare a section with '# &: ${tag.toLowerCase()}:TITLE'`;
  return { line, message: `undeclared tag '${tag}:'; ${remedy}`, hidesText: twin !== undefined };
}
