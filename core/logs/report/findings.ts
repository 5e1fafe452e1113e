import { Fingerprint } from "./fingerprint.ts";
import { COMPARED_CHARACTERS, distance, formatTemplate, generalise, kinship, outline, wordsOf } from "./template.ts";

/** How many lines a finding shows, and how much of each. */
export const LINES_A_FINDING = 10;
export const SHOWN_CHARACTERS = 1000;
/** More findings of one kinship than this are too alike to be told apart, and too slow to search. */
const MAX_KIN = 100;

/** One collected line. `time` is wall-clock time, as timestamp.ts has it. */
export interface Occurrence {
  text: string;
  time?: number;
  /** Its number in the file. */
  line?: number;
  /** When the daemon read it. */
  found?: number;
}

/** Similar lines of one file and level. */
export interface Finding {
  level: string;
  /** Absent for the lines that came after the limit on findings was reached. */
  template?: string;
  count: number;
  first: Omit<Occurrence, "text">;
  last: Omit<Occurrence, "text">;
  /** The first few lines. */
  lines: Occurrence[];
  /** Whether no earlier report had one like it. */
  isNew?: boolean;
}

/** What all the `Findings` of one report may still use, which bounds its memory. */
export class Allowance {
  findings = 10_000;
  shapes = 50_000;
  characters = 8_000_000;
}

interface Group {
  finding: Finding;
  words: string[];
  outlines: string[];
}

/** Messages that differ only in their values. `varying` has a bit for each value that was seen to. */
interface Shape {
  check: number;
  group: Group;
  values: number[];
  varying: number;
}

const fingerprint = new Fingerprint();

/** Groups the lines of one file and level by template. */
export class Findings {
  private readonly groups: Group[] = [];
  private readonly byKinship = new Map<string, Group[]>();
  private readonly shapes = new Map<number, Shape>();
  private overflow?: Group;

  constructor(private readonly level: string, private readonly allowance: Allowance) {}

  /** Adds a line whose message starts at `start`. */
  add(occurrence: Occurrence, start: number): void {
    const { finding } = this.groupFor(occurrence.text, start);
    const { text, time, line } = occurrence;
    // Lines without a time count in the order in which they come.
    if (finding.count++ === 0 || time! < finding.first.time!) finding.first = { time, line };
    if (!(time! < finding.last.time!)) finding.last = { time, line };
    if (finding.lines.length < LINES_A_FINDING && (this.allowance.characters > 0 || finding.count === 1)) {
      const shown = text.length > SHOWN_CHARACTERS ? copyOf(text.slice(0, SHOWN_CHARACTERS + 1)) : text;
      this.allowance.characters -= shown.length;
      finding.lines.push({ ...occurrence, text: shown });
    }
  }

  /** The findings, the most frequent first. */
  list(): Finding[] {
    const found = this.groups.map(({ finding, words }) => ({ ...finding, template: formatTemplate(words) }));
    return [...found.sort((a, b) => b.count - a.count), ...this.overflow ? [this.overflow.finding] : []];
  }

  private groupFor(text: string, start: number): Group {
    fingerprint.take(text, start);
    const shape = this.shapes.get(fingerprint.shape);
    const isKnown = shape !== undefined && shape.check === fingerprint.check;
    // Nearly every line ends here: its shape is known, and it varies only where others have.
    if (isKnown && !variesAnew(shape)) return shape.group;

    const words = wordsOf(copyOf(text.slice(start, start + COMPARED_CHARACTERS)));
    const group = isKnown ? shape.group : this.closestGroup(words);
    group.words = group.words.map((word, at) => generalise(word, words[at] ?? ""));
    if (!shape && this.allowance.shapes-- > 0) {
      const values = Array.from(fingerprint.values.subarray(0, fingerprint.valueCount));
      this.shapes.set(fingerprint.shape, { check: fingerprint.check, group, values, varying: 0 });
    }
    return group;
  }

  private closestGroup(words: string[]): Group {
    const outlines = words.map(outline);
    const key = kinship(outlines);
    const kin = this.byKinship.get(key) ?? [];
    const distances = kin.map((group) => distance(outlines, group.outlines));
    const least = Math.min(...distances);
    if (least < Infinity) return kin[distances.indexOf(least)];
    if (kin.length === MAX_KIN) return kin[MAX_KIN - 1];
    if (this.allowance.findings-- <= 0) return this.overflow ??= this.newGroup([], []);
    const group = this.newGroup(words, outlines);
    this.groups.push(group);
    this.byKinship.set(key, [...kin, group]);
    return group;
  }

  private newGroup(words: string[], outlines: string[]): Group {
    return { finding: { level: this.level, count: 0, first: {}, last: {}, lines: [] }, words, outlines };
  }
}

/** Notes where the fingerprint's values differ from the shape's, and tells whether any had not before. */
function variesAnew(shape: Shape): boolean {
  const before = shape.varying;
  for (let slot = 0; slot < shape.values.length; slot++) {
    if (shape.values[slot] !== fingerprint.values[slot]) shape.varying |= 1 << slot;
  }
  return shape.varying !== before;
}

/** A slice keeps the whole of a long line alive. */
function copyOf(text: string): string {
  return ` ${text}`.slice(1);
}
