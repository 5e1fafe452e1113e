import { ANY_CHARACTER } from "./character_set.ts";
import { CONTEXTS, type Pattern, type Piece, type Term } from "./syntax.ts";

const ALL_CONTEXTS = CONTEXTS.wordEdge | CONTEXTS.noWordEdge;

/** Whether a pattern matches every line that is not empty. Some elaborate ways to say so are missed. */
export function isCatchAll({ branches }: Pattern): boolean {
  return branches.some((pieces) => {
    const contexts = whereAllAreEmpty(pieces);
    const holdsAt = (edge: number): boolean => (contexts & edge) === edge;
    return holdsAt(CONTEXTS.lineStart) || holdsAt(CONTEXTS.lineEnd) || isOneWildcard(pieces);
  });
}

function isOneWildcard(pieces: readonly Piece[]): boolean {
  const inner = pieces.filter(({ source }, at) => source !== (at === 0 ? "^" : at === pieces.length - 1 ? "$" : ""));
  return inner.length === 1 && takesAnyText(inner[0].term, pieces.length === 3);
}

function takesAnyText(term: Term, mustTakeAll: boolean): boolean {
  if (term.kind === "set") return term.set === ANY_CHARACTER && !mustTakeAll;
  if (term.kind === "group") {
    return term.branches.some(([only, other]) => only && !other && takesAnyText(only.term, mustTakeAll));
  }
  if (term.kind !== "repeat" || term.min > 1 || term.max === 0) return false;
  return takesAnyText(term.body, mustTakeAll && term.max !== Infinity);
}

/** The contexts in which these pieces can all match without taking a character. */
function whereAllAreEmpty(pieces: readonly Piece[]): number {
  return pieces.reduce((contexts, { term }) => contexts & whereEmpty(term), ALL_CONTEXTS);
}

function whereEmpty(term: Term): number {
  if (term.kind === "assertion") return term.contexts;
  if (term.kind === "repeat") return term.min === 0 ? ALL_CONTEXTS : whereEmpty(term.body);
  if (term.kind === "group") return term.branches.reduce((contexts, pieces) => contexts | whereAllAreEmpty(pieces), 0);
  return term.kind === "text" && term.text === "" ? ALL_CONTEXTS : 0;
}
