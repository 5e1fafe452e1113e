import type { Line, Problem, SourceLine, Style } from "./model.ts";

/** Which tags select which font. */
export type StyleTags = Readonly<Record<string, Style>>;

/** The font tags of a script's documentation. */
export const DOC_TAGS: StyleTags = { b: "bold", i: "italic", u: "underline" };

interface Token extends SourceLine {
  /** Set once a tag has found its partner. A tag without one is text. */
  switches?: { style: Style; by: 1 | -1 };
}

/** Turns font tags, which may span lines and overlap, into styles. Gives one line for each of `source`. */
export function parseStyles(source: readonly SourceLine[], tags: StyleTags, problems: Problem[]): Line[] {
  if (!source.some(({ text }) => text.includes("<"))) return source.map(({ text }) => text ? [{ text }] : []);
  const lines = source.map(({ line, text }) => text.split(/(<\/?[a-z]{1,2}>)/i).map((text): Token => ({ line, text })));
  pairTags(lines.flatMap((tokens) => tokens.filter((_, at) => at % 2 === 1)), tags, problems);

  const depth: Record<Style, number> = { bold: 0, italic: 0, underline: 0, inverse: 0 };
  let styles: Style[] = [];
  return lines.map((tokens) => {
    const spans: Line = [];
    for (const { text, switches } of tokens) {
      if (switches) {
        depth[switches.style] += switches.by;
        styles = Object.values(tags).filter((style) => depth[style] > 0);
      } else appendText(spans, text, styles);
    }
    return spans;
  });
}

/** Adds text to a line, to its last span if that has the same styles. */
export function appendText(line: Line, text: string, styles: readonly Style[] = []): void {
  if (text === "") return;
  const last = line.at(-1);
  if (last && (last.styles ?? []).join() === styles.join()) last.text += text;
  else line.push(styles.length > 0 ? { text, styles } : { text });
}

function pairTags(tokens: Token[], tags: StyleTags, problems: Problem[]): void {
  const open = new Map(Object.keys(tags).map((name): [string, Token[]] => [name, []]));
  for (const token of tokens) {
    const isClosing = token.text[1] === "/";
    const name = token.text.slice(isClosing ? 2 : 1, -1).toLowerCase();
    if (!isClosing) open.get(name)?.push(token);
    if (!isClosing || !open.has(name)) continue;
    const opening = open.get(name)!.pop();
    if (opening) {
      opening.switches = { style: tags[name], by: 1 };
      token.switches = { style: tags[name], by: -1 };
    } else problems.push({ line: token.line, message: `</${name}> has no <${name}> before it` });
  }
  for (const [name, unclosed] of open) {
    for (const { line } of unclosed) problems.push({ line, message: `unclosed <${name}>; add </${name}>` });
  }
}
