// Reads the egrep dialect as GNU `grep -E` does, its leniencies included.
import { parseBracket } from "./bracket.ts";
import { ANY_CHARACTER, CharacterSet, type SetParts, WORD_CHARACTER } from "./character_set.ts";
import { PatternError } from "./pattern_error.ts";
import { CONTEXTS, type Pattern, type Piece, type Term } from "./syntax.ts";

const MAX_LENGTH = 65_536;
const MAX_SIZE = 100_000;
const MAX_DEPTH = 200;
const MAX_COUNT = 32_767;

/** How patterns are read. */
export interface ParseOptions {
  ignoreCase?: boolean;
  /** Lets a `+` between two single blanks also match a plus sign, as pattern files for `su` logs expect. */
  plusMayBeLiteral?: boolean;
}

const textTerm = (text: string): Term => ({ kind: "text", text, size: text.length || 1, depth: 0 });
const setTerm = (set: CharacterSet): Term => ({ kind: "set", set, size: 1, depth: 0 });
const assertion = (contexts: number): Term => ({ kind: "assertion", contexts, size: 1, depth: 0 });

const NOTHING = textTerm("");
const SPECIAL: Readonly<Record<string, Term>> = {
  ".": setTerm(ANY_CHARACTER),
  "^": assertion(CONTEXTS.lineStart),
  "$": assertion(CONTEXTS.lineEnd),
};
const ESCAPES: Readonly<Record<string, Term>> = {
  "w": setTerm(WORD_CHARACTER),
  "W": setTerm(new CharacterSet({ classes: ["alnum"], ranges: [0x5f, 0x5f], isNegated: true })),
  "s": setTerm(new CharacterSet({ classes: ["space"] })),
  "S": setTerm(new CharacterSet({ classes: ["space"], isNegated: true })),
  "b": assertion(CONTEXTS.wordEdge),
  "B": assertion(CONTEXTS.noWordEdge),
  "<": assertion(CONTEXTS.wordStart),
  ">": assertion(CONTEXTS.wordEnd),
  "`": assertion(CONTEXTS.lineStart),
  "'": assertion(CONTEXTS.lineEnd),
};

/** Ordinary characters, but not one that an operator follows. */
const PLAIN_RUN = /[^\\.^$[()|*+?{\ud800-\udfff]+(?![*+?{])/y;
const INTERVAL = /\{(\d*)(?:\}|(,)(\d*)([,}]))/y;
/** The usual bracket expression. It only finds the key under which one that was read before is cached. */
const SIMPLE_BRACKET = /\[\^?(?:[^[\]]|\[:[a-z]+:\])+\]/y;

/** Parses patterns. One parser for many shares the work on the sets that they have in common. */
export class Parser {
  private readonly knownSets = new Map<string, Term>();
  private source = "";
  private at = 0;
  private groupCount = 0;
  /** The groups that a back-reference may name here: those closed before it, in its own branch. */
  private closedGroups: Term[] = [];
  private referencedGroups: number[] = [];
  private ambiguousPluses: number[] = [];

  constructor(private readonly options: ParseOptions = {}) {}

  /** Throws a `PatternError` for a pattern that is invalid or past a limit. */
  parse(source: string): Pattern {
    this.source = source;
    this.at = this.groupCount = 0;
    this.closedGroups = [];
    this.referencedGroups = [];
    this.ambiguousPluses = [];
    if (source.length > MAX_LENGTH) this.fail(`a pattern may have at most ${MAX_LENGTH} characters`, MAX_LENGTH);
    const branches = this.alternatives(0);
    const { size } = this.withinLimits(groupTerm(0, branches), 0);
    const { referencedGroups, ambiguousPluses } = this;
    return { branches, size, referencedGroups, ambiguousPluses, ignoreCase: this.options.ignoreCase ?? false };
  }

  private alternatives(depth: number): Piece[][] {
    const closedBefore = this.closedGroups.length;
    const closedInBranches: Term[] = [];
    const branches = [this.branch(depth)];
    while (this.source[this.at] === "|") {
      this.at++;
      closedInBranches.push(...this.closedGroups.splice(closedBefore));
      branches.push(this.branch(depth));
    }
    this.closedGroups.push(...closedInBranches);
    return branches;
  }

  private branch(depth: number): Piece[] {
    const { source } = this;
    const pieces: Piece[] = [];
    // A ) that closes nothing is an ordinary character.
    while (this.at < source.length && source[this.at] !== "|" && (source[this.at] !== ")" || depth === 0)) {
      const start = this.at;
      const term = this.repeated(this.atom(depth));
      // What an ambiguous plus means depends on the blank after it, so that blank is part of its text.
      const endsInPlus = this.ambiguousPluses.length > 0 && this.ambiguousPluses.at(-1) === this.at - 1;
      pieces.push({ source: source.slice(start, endsInPlus ? this.at + 1 : this.at), term });
    }
    return pieces;
  }

  private atom(depth: number): Term {
    const { source, at } = this;
    switch (source[at]) {
      case "(":
        return this.group(depth + 1);
      case "[":
        return this.bracket();
      case "\\":
        return this.escape();
      case ".":
      case "^":
      case "$":
        return SPECIAL[source[this.at++]];
      case "*":
      case "+":
      case "?":
      case "{":
        // An operator with nothing before it repeats the empty text.
        return source[at] === "{" && !this.interval(false) ? this.character() : NOTHING;
    }
    PLAIN_RUN.lastIndex = at;
    if (this.options.ignoreCase || !PLAIN_RUN.test(source)) return this.character();
    this.at = PLAIN_RUN.lastIndex;
    return textTerm(source.slice(at, this.at));
  }

  private character(): Term {
    const code = this.source.codePointAt(this.at)!;
    const text = this.source.slice(this.at, this.at += code > 0xffff ? 2 : 1);
    if (!this.options.ignoreCase) return textTerm(text);
    return this.knownSets.get(text) ?? this.newSet(text, { ranges: [code, code] });
  }

  private group(depth: number): Term {
    const open = this.at++;
    if (depth > MAX_DEPTH) this.fail(`a pattern may be nested at most ${MAX_DEPTH} deep`, open);
    const index = ++this.groupCount;
    const term = groupTerm(index, this.alternatives(depth));
    if (this.source[this.at++] !== ")") this.fail("this ( is never closed", open);
    if (index <= 9) this.closedGroups.push(term);
    return this.withinLimits(term, open);
  }

  private bracket(): Term {
    const { source, at } = this;
    SIMPLE_BRACKET.lastIndex = at;
    const known = SIMPLE_BRACKET.test(source) && this.knownSets.get(source.slice(at, SIMPLE_BRACKET.lastIndex));
    if (known) {
      this.at = SIMPLE_BRACKET.lastIndex;
      return known;
    }
    const { parts, end } = parseBracket(source, at);
    this.at = end;
    return this.newSet(source.slice(at, end), parts);
  }

  private newSet(key: string, parts: SetParts): Term {
    const term = setTerm(new CharacterSet({ ...parts, ignoreCase: this.options.ignoreCase }));
    this.knownSets.set(key, term);
    return term;
  }

  private escape(): Term {
    const backslash = this.at++;
    const letter = this.source[this.at];
    if (letter === undefined) this.fail("a pattern cannot end with a backslash; write \\\\ for one", backslash);
    if (letter >= "1" && letter <= "9") return this.backreference(Number(this.source[this.at++]), backslash);
    return letter in ESCAPES ? ESCAPES[this.source[this.at++]] : this.character();
  }

  private backreference(index: number, offset: number): Term {
    const group = this.closedGroups.find((term) => term.kind === "group" && term.index === index);
    if (!group) this.fail(`no group ${index} is closed before this back-reference`, offset);
    if (!this.referencedGroups.includes(index)) this.referencedGroups.push(index);
    return { kind: "backreference", index, group, size: group.size, depth: group.depth + 1 };
  }

  private repeated(atom: Term): Term {
    // Where there is nothing to repeat, grep takes a malformed interval for text.
    let isBare = atom.kind === "assertion" || atom === NOTHING;
    for (let term = atom;;) {
      const operator = this.at;
      if (isBare && this.source[operator] === "{" && !this.interval(false)) return term;
      const counts = this.counts();
      if (!counts) return term;
      isBare &&= this.source[operator] !== "{";
      const isAmbiguous = this.options.plusMayBeLiteral && term === atom && this.isPlusBetweenBlanks(operator);
      if (isAmbiguous) this.ambiguousPluses.push(operator);
      term = isAmbiguous ? blanksOrPlus() : this.withinLimits(repeatTerm(term, counts[0], counts[1]), operator);
    }
  }

  private counts(): readonly [number, number] | undefined {
    const operator = this.source[this.at];
    if (operator === "{") return this.interval(true);
    if (operator !== "*" && operator !== "+" && operator !== "?") return undefined;
    this.at++;
    return [operator === "+" ? 1 : 0, operator === "?" ? 1 : Infinity];
  }

  /** A `{` that starts no interval is an ordinary character. */
  private interval(shouldConsume: boolean): [number, number] | undefined {
    INTERVAL.lastIndex = this.at;
    const match = INTERVAL.exec(this.source);
    if (!match) return undefined;
    const [whole, least, comma, most = "", close] = match;
    const min = Number(least);
    const max = most !== "" ? Number(most) : comma ? Infinity : min;
    if (whole === "{}" || close === "," || min > max) {
      if (!shouldConsume) return undefined;
      this.fail(min > max ? "this interval runs backwards" : "an interval is {N}, {N,}, {,M} or {N,M}", this.at);
    }
    if (Math.max(min, Number(most)) > MAX_COUNT) this.fail(`an interval may count to at most ${MAX_COUNT}`, this.at);
    if (shouldConsume) this.at += whole.length;
    return [min, max];
  }

  private isPlusBetweenBlanks(offset: number): boolean {
    const { source } = this;
    return source.startsWith(" + ", offset - 1) && source[offset - 2] !== " " && source[offset + 2] !== " ";
  }

  private withinLimits(term: Term, offset: number): Term {
    if (term.depth > MAX_DEPTH + 1) this.fail(`a pattern may be nested at most ${MAX_DEPTH} deep`, offset);
    if (term.size > MAX_SIZE) this.fail(`with its repeats written out, this is longer than ${MAX_SIZE}`, offset);
    return term;
  }

  private fail(reason: string, offset: number): never {
    throw new PatternError(reason, this.source, offset);
  }
}

function groupTerm(index: number, branches: Piece[][]): Term {
  let size = branches.length;
  let depth = 0;
  for (const pieces of branches) {
    for (const { term } of pieces) {
      size += term.size;
      depth = Math.max(depth, term.depth);
    }
  }
  return { kind: "group", index, branches, size, depth: depth + 1 };
}

function repeatTerm(body: Term, min: number, max: number): Term {
  const size = max === Infinity ? body.size * Math.max(min, 1) + 1 : body.size * max + max - min;
  return { kind: "repeat", body, min, max, size: size || 1, depth: body.depth + 1 };
}

function blanksOrPlus(): Term {
  const alternatives = [repeatTerm(textTerm(" "), 1, Infinity), textTerm(" +")];
  return groupTerm(0, alternatives.map((term) => [{ source: "", term }]));
}
