// A template is a line with `<*>` wherever the lines that it stands for differ.

/** What stands in a template for a part that varies. */
export const PLACEHOLDER = "<*>";
/** Only this much of a line decides where it belongs. */
export const COMPARED_CHARACTERS = 600;

/** `PLACEHOLDER` while a template is taken apart: one character, which no text has. */
const ANY = "\uffff";
/** A run of the characters that names, numbers, addresses and ids are made of. One with a digit is a value. */
const RUN = /([\w.\-\x80-\uffff]+)/;
const KERNEL_UPTIME = /^(kernel: )\[ *\d+\.\d+\] /;
/** In `12:00:00 ERROR app: …` the first word is a level and no host. */
const HOST_BEFORE_PROGRAM = /(?![A-Z]{3,8} )[\w.-]+ (?=[^ ]+: )/y;

/** Where a line's message starts, given where its stamp ends: after the host that syslog puts before the program. */
export function messageStart(line: string, stampEnd: number): number {
  HOST_BEFORE_PROGRAM.lastIndex = stampEnd;
  return stampEnd > 0 && HOST_BEFORE_PROGRAM.test(line) ? HOST_BEFORE_PROGRAM.lastIndex : stampEnd;
}

/** The words of a message, or of a template. */
export function wordsOf(message: string): string[] {
  const text = message.slice(0, COMPARED_CHARACTERS).replace(KERNEL_UPTIME, "$1");
  return text.replaceAll(PLACEHOLDER, ANY).split(/[ \t]+/).filter(Boolean);
}

/** A template's words as text. */
export function formatTemplate(words: readonly string[]): string {
  return words.join(" ").replaceAll(ANY, PLACEHOLDER);
}

/** A word without its values. Words that differ only in values say the same. */
export function outline(word: string): string {
  const parts = word.split(RUN).map((part, at) => at % 2 === 1 && /[\d\uffff]/.test(part) ? ANY : part);
  // IPv6 addresses and times are one value.
  return parts.join("").replace(/\uffff(?::+\uffff)+/g, ANY);
}

/** The most specific word that stands for both. */
export function generalise(word: string, other: string): string {
  if (word === other) return word;
  const [mine, theirs] = [word.split(RUN), other.split(RUN)];
  const isBuiltAlike = mine.length === theirs.length && mine.every((part, at) => at % 2 === 1 || part === theirs[at]);
  if (isBuiltAlike) return mine.map((part, at) => part === theirs[at] ? part : ANY).join("");
  const key = /^\w+=/.exec(word)?.[0] ?? "";
  return other.startsWith(key) ? key + ANY : ANY;
}

/** Messages can be alike only if this is the same: their length, their program and their first word. */
export function kinship(outlines: readonly string[]): string {
  return `${outlines.length} ${outlines[0]} ${outlines[1]}`;
}

/** In how many words two outlines of the same kinship differ, or Infinity if they are not alike. */
export function distance(outlines: readonly string[], others: readonly string[]): number {
  let differing = 0;
  for (let at = 2; at < outlines.length; at++) if (outlines[at] !== others[at]) differing++;
  return differing <= Math.floor(outlines.length / 5) ? differing : Infinity;
}

/** Tells whether a template is like one of `known`, by the measure that groups lines. */
export function familiarWith(known: Iterable<string>): (template: string) => boolean {
  const byKinship = new Map<string, string[][]>();
  for (const template of known) {
    const outlines = wordsOf(template).map(outline);
    const key = kinship(outlines);
    byKinship.get(key)?.push(outlines) ?? byKinship.set(key, [outlines]);
  }
  return (template) => {
    const outlines = wordsOf(template).map(outline);
    return (byKinship.get(kinship(outlines)) ?? []).some((others) => distance(outlines, others) < Infinity);
  };
}
