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

/** One top-level alternative of a pattern. */
interface Branch {
  rule: number;
  pieces: Piece[];
  /** What a back-reference means does not show in its text, so its pattern shares nothing. */
  canShare: boolean;
}

/** Branches, in the order of their rules, whose first `depth` pieces are the same and lead to `fork`. */
interface Bundle {
  fork: number;
  depth: number;
  branches: Branch[];
}

/** Joins patterns into a tree, so that a beginning that a thousand of them share is matched once. */
export function buildAutomaton(patterns: readonly Pattern[]): Automaton {
  const nodes = new Nodes();
  const entry = nodes.add(FORK, DEAD_END, DEAD_END);
  const anchored: Branch[] = [];
  const floating: Branch[] = [];
  patterns.forEach(({ branches, referencedGroups }, rule) => {
    for (const pieces of branches.map(withoutOuterWildcards)) {
      const branch = { rule, pieces: withFirstLetterApart(pieces), canShare: referencedGroups.length === 0 };
      (pieces[0]?.source === "^" ? anchored : floating).push(branch);
    }
  });

  const bundles: Bundle[] = [{ fork: entry, depth: 0, branches: anchored }];
  if (floating.length > 0) {
    // The loop that lets patterns start anywhere dies once a rule before all of them has matched.
    nodes.rule = floating[0].rule;
    const fork = nodes.add(FORK, DEAD_END, DEAD_END);
    nodes.branchOff(fork, nodes.addSet(ANY_CHARACTER, fork));
    nodes.branchOff(entry, fork);
    bundles.push({ fork, depth: 0, branches: floating });
  }
  for (const bundle of bundles) unbundle(nodes, bundle, bundles);
  return { nodes, entry, ruleCount: patterns.length };
}

/** Adds the next piece of each branch of a bundle. Those that still run together go into `bundles`. */
function unbundle(nodes: Nodes, { fork, depth, branches }: Bundle, bundles: Bundle[]): void {
  const byPiece = new Map<string | Branch, Branch[]>();
  for (const branch of branches) {
    const key = branch.canShare && depth < branch.pieces.length ? branch.pieces[depth].source : branch;
    const alike = byPiece.get(key);
    if (alike) alike.push(branch);
    else byPiece.set(key, [branch]);
  }
  for (const alike of byPiece.values()) {
    const { rule, pieces } = alike[0];
    nodes.rule = rule;
    if (alike.length === 1) {
      nodes.branchOff(fork, nodes.addPieces(pieces.slice(depth), nodes.add(ACCEPT, rule, DEAD_END)));
    } else {
      const onward = nodes.add(FORK, DEAD_END, DEAD_END);
      nodes.branchOff(fork, nodes.addTerm(pieces[depth].term, onward));
      bundles.push({ fork: onward, depth: depth + 1, branches: alike });
    }
    if (nodes.count > MAX_NODES) {
      throw new UserError(`with their repeats written out, these patterns are together longer than ${MAX_NODES}`);
    }
  }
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
  if (pieces.length === 0) return pieces;
  const { source, term } = pieces[0];
  if (term.kind !== "text" || source !== term.text || source.length < 3) return pieces;
  const parts = [source[0], source.slice(1)].map((text) => ({ source: text, term: { ...term, text } }));
  return [...parts, ...pieces.slice(1)];
}
