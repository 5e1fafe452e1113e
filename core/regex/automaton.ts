import { UserError } from "../cli/errors.ts";
import { ANY_CHARACTER } from "./character_set.ts";
import { ACCEPT, FORK } from "./layout.ts";
import { DEAD_END, Nodes } from "./nodes.ts";
import type { Pattern, Piece } from "./syntax.ts";

const MAX_NODES = 4_000_000;

/** One automaton for a list of patterns. It accepts with the number of the pattern. */
export interface Automaton {
  nodes: Nodes;
  entry: number;
  ruleCount: number;
}

/** A place that patterns with the same beginning have in common. */
interface Junction {
  fork: number;
  onward?: Map<string, Junction>;
}

/** Joins patterns into a tree, so that a beginning that a thousand of them share is matched once. */
export function buildAutomaton(patterns: readonly Pattern[]): Automaton {
  const nodes = new Nodes();
  const newJunction = (): Junction => ({ fork: nodes.add(FORK, DEAD_END, DEAD_END) });
  const atLineStart = newJunction();
  let anywhere: Junction | undefined;

  function startOf(pieces: readonly Piece[]): Junction {
    if (pieces[0]?.source === "^") return atLineStart;
    if (!anywhere) {
      // Made only now, these nodes belong to the first rule that needs them, and die once an earlier one matches.
      anywhere = newJunction();
      nodes.branchOff(anywhere.fork, nodes.addSet(ANY_CHARACTER, anywhere.fork));
      nodes.branchOff(atLineStart.fork, anywhere.fork);
    }
    return anywhere;
  }

  function follow(from: Junction, { source, term }: Piece): Junction {
    let to = (from.onward ??= new Map()).get(source);
    if (!to) {
      from.onward.set(source, to = newJunction());
      nodes.branchOff(from.fork, nodes.addTerm(term, to.fork));
    }
    return to;
  }

  patterns.forEach((pattern, rule) => {
    nodes.rule = rule;
    const accept = nodes.add(ACCEPT, rule, DEAD_END);
    for (const pieces of pattern.branches.map(withoutOuterWildcards)) {
      const start = startOf(pieces);
      // What a back-reference means does not show in its text, so its pattern shares nothing.
      if (pattern.referencedGroups.length > 0) nodes.branchOff(start.fork, nodes.addBranches([pieces], accept));
      else nodes.branchOff(withFirstLetterApart(pieces).reduce(follow, start).fork, accept);
    }
    if (nodes.count > MAX_NODES) {
      throw new UserError(`the first ${rule + 1} patterns, written out, are already longer than ${MAX_NODES}`);
    }
  });
  return { nodes, entry: atLineStart.fork, ruleCount: patterns.length };
}

/** `.*` at either end changes no verdict, but it delays one and multiplies the states. */
function withoutOuterWildcards(pieces: readonly Piece[]): Piece[] {
  const textAt = (at: number): string | undefined => pieces[at]?.source;
  const first = textAt(0) === "^" ? 1 : 0;
  const last = pieces.length - (textAt(pieces.length - 1) === "$" ? 2 : 1);
  return pieces.slice(textAt(first) === ".*" ? first + 1 : 0, textAt(last) === ".*" ? last : pieces.length);
}

/** Patterns that can start anywhere are tried at every character. Sharing their first letter keeps that cheap. */
function withFirstLetterApart(pieces: Piece[]): Piece[] {
  const [{ source, term } = { source: "", term: undefined }] = pieces;
  if (term?.kind !== "text" || source !== term.text || source.length < 3) return pieces;
  const parts = [source[0], source.slice(1)].map((text) => ({ source: text, term: { ...term, text } }));
  return [...parts, ...pieces.slice(1)];
}
