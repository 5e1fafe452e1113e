import { type CharacterSet, WORD_CHARACTER } from "./character_set.ts";
import {
  ARGUMENT,
  ASSERT,
  CHARACTER,
  FIRST_RULE,
  FORK,
  KIND,
  NEXT,
  NO_SET,
  NODE_FIELDS,
  REPEAT_GROUP,
  SAVE,
  SET,
} from "./layout.ts";
import { CONTEXTS, type Piece, type Term } from "./syntax.ts";

/** Node 0, which leads nowhere. */
export const DEAD_END = 0;

/** The nodes of a nondeterministic automaton, built from the end of a pattern to its start. */
export class Nodes {
  fields: Int32Array = new Int32Array(1024);
  count = 1;
  readonly sets: CharacterSet[] = [];
  wordSet: number = NO_SET;
  /** The rule that new nodes belong to. */
  rule = 0;
  private readonly setNumbers = new Map<CharacterSet, number>();
  private isInCopy = false;

  /**
   * The groups in `trackedGroups` get nodes for the backtracker. A back-reference to any other becomes a copy of the
   * group, which matches all that the back-reference could.
   */
  constructor(private readonly trackedGroups: readonly number[] = []) {}

  add(kind: number, argument: number, next: number): number {
    const at = this.count * NODE_FIELDS;
    if (at === this.fields.length) {
      const grown = new Int32Array(at * 4);
      grown.set(this.fields);
      this.fields = grown;
    }
    const { fields } = this;
    fields[at + KIND] = kind;
    fields[at + ARGUMENT] = argument;
    fields[at + NEXT] = next;
    fields[at + FIRST_RULE] = this.rule;
    return this.count++;
  }

  /** Makes a `FORK` node lead to `target` as well. */
  branchOff(fork: number, target: number): void {
    const at = fork * NODE_FIELDS;
    const slot = at + (this.fields[at + NEXT] === DEAD_END ? NEXT : ARGUMENT);
    const node = this.fields[slot] === DEAD_END ? target : this.add(FORK, this.fields[slot], target);
    this.fields[slot] = node;
  }

  addSet(set: CharacterSet, next: number): number {
    return this.add(SET, this.numberOf(set), next);
  }

  /** Adds a term that goes on to `next`, and returns its first node. */
  addTerm(term: Term, next: number): number {
    switch (term.kind) {
      case "text":
        return this.addText(term.text, next);
      case "set":
        return this.addSet(term.set, next);
      case "assertion":
        return this.addAssertion(term.contexts, next);
      case "repeat":
        return this.addRepeat(term.body, term.min, term.max, next);
      case "group": {
        const slot = this.trackedGroups.indexOf(term.index) * 2;
        if (slot < 0) return this.addBranches(term.branches, next);
        return this.add(SAVE, slot, this.addBranches(term.branches, this.add(SAVE, slot + 1, next)));
      }
      case "backreference": {
        const slot = this.trackedGroups.indexOf(term.index) * 2;
        return slot < 0 ? this.addCopy(term.group, next) : this.add(REPEAT_GROUP, slot, next);
      }
    }
  }

  addPieces(pieces: readonly Piece[], next: number): number {
    let node = next;
    for (let at = pieces.length - 1; at >= 0; at--) node = this.addTerm(pieces[at].term, node);
    return node;
  }

  addBranches(branches: readonly Piece[][], next: number): number {
    return branches.map((pieces) => this.addPieces(pieces, next))
      .reduce((others, first) => this.add(FORK, others, first));
  }

  private addText(text: string, next: number): number {
    let node = next;
    for (let at = text.length - 1; at >= 0; at--) {
      const isPair = at > 0 && text.codePointAt(at - 1)! > 0xffff;
      node = this.add(CHARACTER, text.codePointAt(isPair ? --at : at)!, node);
    }
    return node;
  }

  private addAssertion(contexts: number, next: number): number {
    // A back-reference repeats a group's text, not its surroundings.
    if (this.isInCopy) return next;
    if (contexts !== CONTEXTS.lineStart && contexts !== CONTEXTS.lineEnd) this.wordSet = this.numberOf(WORD_CHARACTER);
    return this.add(ASSERT, contexts, next);
  }

  private addRepeat(body: Term, min: number, max: number, next: number): number {
    let node = next;
    let required = min;
    if (max === Infinity) {
      const loop = this.add(FORK, DEAD_END, next);
      const again = this.addTerm(body, loop);
      this.branchOff(loop, again);
      node = required-- > 0 ? again : loop;
    } else {
      for (let optional = max - min; optional > 0; optional--) node = this.add(FORK, this.addTerm(body, node), next);
    }
    for (; required > 0; required--) node = this.addTerm(body, node);
    return node;
  }

  private addCopy(group: Term, next: number): number {
    const wasInCopy = this.isInCopy;
    this.isInCopy = true;
    const node = this.addTerm(group, next);
    this.isInCopy = wasInCopy;
    return node;
  }

  private numberOf(set: CharacterSet): number {
    if (!this.setNumbers.has(set)) this.setNumbers.set(set, this.sets.push(set) - 1);
    return this.setNumbers.get(set)!;
  }
}
