/** A font that markup can select. */
export type Style = "bold" | "italic" | "underline" | "inverse";

/** Text in one font. It is raw: each renderer escapes it for its own format. */
export interface Span {
  text: string;
  styles?: readonly Style[];
}

/** Text that no line break interrupts. */
export type Line = Span[];

/** An entry of a list. One with a `marker`, such as `[1]`, is a reference; the others start with a dash. */
export interface Item {
  marker?: string;
  blocks: Block[];
}

/**
 * A piece of a section. The lines of a `paragraph` are filled and justified, `lines` are broken only when too long,
 * and `verbatim` lines are never changed. A `gap` is an empty line.
 */
export type Block =
  | { kind: "paragraph" | "lines" | "verbatim"; lines: Line[] }
  | { kind: "list" | "references"; items: Item[] }
  | { kind: "heading"; text: string }
  | { kind: "gap" };

/** A titled part of a document. Generated sections have no tag. */
export interface Section {
  tag?: string;
  title: string;
  blocks: Block[];
}

/** The documentation of one menu or menu point. */
export interface Document {
  /** Such as `2:restore`. */
  name: string;
  description: string;
  sections: Section[];
}

/** A line of a file, or a piece of one, with its number. */
export interface SourceLine {
  line: number;
  text: string;
}

/** A flaw in a file's documentation. */
export interface Problem {
  line: number;
  message: string;
  /** Text that was clearly meant as documentation is not shown because of it. */
  hidesText?: boolean;
}

/** A line's text without its styles. */
export function plainText(line: Line): string {
  let all = "";
  for (const { text } of line) all += text;
  return all;
}

/** How a span looks where there is neither underlining nor inverse video: those become italic and bold. */
export function printFont({ styles = [] }: Span): { isBold: boolean; isItalic: boolean } {
  return {
    isBold: styles.includes("bold") || styles.includes("inverse"),
    isItalic: styles.includes("italic") || styles.includes("underline"),
  };
}

/** A block of lines that have no styles. */
export function plainBlock(kind: "paragraph" | "lines" | "verbatim", texts: readonly string[]): Block {
  const lines: Line[] = [];
  for (const text of texts) lines.push([{ text }]);
  return { kind, lines };
}

/** `name - description`, or the name alone. */
export function headline({ name, description }: { name: string; description: string }): string {
  return description ? `${name} - ${description}` : name;
}
