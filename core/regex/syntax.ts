import type { CharacterSet } from "./character_set.ts";
import { EDGE, OTHER, WORD } from "./layout.ts";

/** A part of a pattern. `size` is about the number of nodes that it compiles to, and `depth` its nesting. */
export type Term =
  & { size: number; depth: number }
  & (
    | { kind: "text"; text: string }
    | { kind: "set"; set: CharacterSet }
    | { kind: "assertion"; contexts: number }
    | { kind: "group"; index: number; branches: Piece[][] }
    | { kind: "repeat"; body: Term; min: number; max: number }
    | { kind: "backreference"; index: number; group: Term }
  );

/** A term with the text that it was read from. Patterns that start with the same texts share their nodes. */
export interface Piece {
  source: string;
  term: Term;
}

/** A parsed pattern. */
export interface Pattern {
  /** The alternatives at the top level. */
  branches: Piece[][];
  size: number;
  /** The groups that back-references name. */
  referencedGroups: number[];
  ignoreCase: boolean;
  /** Where a `+` between two single blanks stands, if `plusMayBeLiteral` was asked for. */
  ambiguousPluses: number[];
}

function contextsWhere(holds: (before: number, after: number) => boolean): number {
  const sides = [EDGE, WORD, OTHER];
  let contexts = 0;
  for (const before of sides) {
    for (const after of sides) if (holds(before, after)) contexts |= 1 << (3 * before + after);
  }
  return contexts;
}

/** The contexts in which each assertion holds, as an `ASSERT` node has them. */
export const CONTEXTS = {
  lineStart: contextsWhere((before) => before === EDGE),
  lineEnd: contextsWhere((_, after) => after === EDGE),
  wordStart: contextsWhere((before, after) => before !== WORD && after === WORD),
  wordEnd: contextsWhere((before, after) => before === WORD && after !== WORD),
  wordEdge: contextsWhere((before, after) => (before === WORD) !== (after === WORD)),
  noWordEdge: contextsWhere((before, after) => (before === WORD) === (after === WORD)),
} as const;
