import { type Layout, parseBlocks } from "./blocks.ts";
import type { Problem, Section, SourceLine } from "./model.ts";

interface Definition {
  title: string;
  layout: Layout;
}

/** The sections that need no declaration, in the order in which they are shown. */
const PREDEFINED: readonly [string, Definition][] = [
  ["D", { title: "DESCRIPTION", layout: "prose" }],
  ["R", { title: "RE-RUN ALLOWED?", layout: "prose" }],
  ["O", { title: "OUTPUT-EXAMPLE", layout: "output" }],
  ["L", { title: "LIMITATIONS", layout: "prose" }],
  ["N", { title: "NOTES", layout: "prose" }],
  ["F", { title: "FILES", layout: "files" }],
  ["S", { title: "SEE ALSO", layout: "references" }],
  ["T", { title: "DURATION", layout: "prose" }],
];

// A backslash after the colon makes it a drive letter.
const TAG = /^[A-Za-z]:(?!\\)/;

/** The sections that a file's comments have text for, in the order in which they are shown. */
export function parseSections(comments: readonly SourceLine[], problems: Problem[]): Section[] {
  const definitions = new Map([...PREDEFINED, ...declarations(comments, problems)]);
  const sources = new Map<string, SourceLine[]>();
  for (const { line, text } of comments) {
    if (!TAG.test(text)) continue;
    const tag = text[0];
    const isSetOff = text.length === 2 || text[2].trim() === "";
    if (definitions.has(tag)) {
      if (!sources.has(tag)) sources.set(tag, []);
      sources.get(tag)!.push({ line, text: text.slice(isSetOff ? 3 : 2) });
    } else if (isSetOff) problems.push(undeclared(tag, line, definitions));
  }
  return [...definitions].filter(([tag]) => sources.has(tag))
    .map(([tag, { title, layout }]) => ({ tag, title, blocks: parseBlocks(sources.get(tag)!, layout, problems) }))
    .filter(({ blocks }) => blocks.some(({ kind }) => kind !== "gap"));
}

function declarations(comments: readonly SourceLine[], problems: Problem[]): [string, Definition][] {
  return comments.filter(({ text }) => text.startsWith("&:")).flatMap(({ line, text }) =>
    text.slice(2).split(/\s+/).filter(Boolean).flatMap((word): [string, Definition][] => {
      const title = word.slice(2).replaceAll("%", " ").trim();
      if (/^[a-z]:/.test(word) && title) return [[word[0], { title, layout: "prose" }]];
      const message = `'${word}' declares no section; write a lower-case letter, ':' and the title with % for blanks`;
      problems.push({ line, message, hidesText: true });
      return [];
    })
  );
}

function undeclared(tag: string, line: number, definitions: Map<string, Definition>): Problem {
  const twin = [tag.toUpperCase(), tag.toLowerCase()].find((other) => definitions.has(other));
  const remedy = twin ? `did you mean '${twin}:'?` : `declare a section with '# &: ${tag.toLowerCase()}:TITLE'`;
  return { line, message: `undeclared tag '${tag}:'; ${remedy}`, hidesText: twin !== undefined };
}
