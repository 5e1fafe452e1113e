/** A person's name in the parts that BibTeX knows. All but `family` may be empty. */
export interface Person {
  given: string;
  /** Such as `van`. */
  particle: string;
  family: string;
  /** Such as `Jr.` or `III`. */
  suffix: string;
}

/** An author or editor. */
export type Name = Person | { organisation: string };

const SUFFIX = /^(?:[JS]n?r\.?|II|III|IV)$/;
const ORGANISATION = new RegExp(
  "(?<!\\p{L})(?:\\p{L}*(?:institut|universi[td]|gesellschaft|verlag|verband|bundesamt|ministeri|hochschule)\\p{L}*|" +
    "academy|administration|agency|alliance|association|authority|board|bureau|cent(?:er|re)|collaboration|college|" +
    "commission|committee|company|consortium|contributors|corp|corporation|council|department|federation|" +
    "foundation|gmbh|government|group|hospital|inc|laborator(?:y|ies)|labs|library|llc|ltd|ministry|museum|" +
    "nations|office|organi[sz]ation|plc|project|school|services?|society|software|solutions|systems|task force|team|" +
    "technologies|union|& co|& sons)(?!\\p{L})",
  "iu",
);

/** The names in the values of a field. One value may list several with `;`, `and`, `&` or commas; braces bind. */
export function parseNames(values: readonly string[]): Name[] {
  return values.flatMap((value) => splitOutsideBraces(value, /[;\n]/)).flatMap((text) => {
    const parts = splitOutsideBraces(text, /(?<=\s)(?:and|&)(?=\s)/);
    // `Food and Drug Administration` is one name; `Jane Doe and Acme Corp` are two.
    const isWhole = (part: string): boolean =>
      /^\{|,/.test(part) || (wordsOf(part).length > 1 && !/\b(of|for|the)\b/i.test(part));
    const isOne = isOrganisation(text) && !parts.slice(0, -1).every(isWhole);
    return isOne ? [{ organisation: unbraced(text) }] : parts.flatMap(namesBetweenCommas);
  }).filter((name) => shortName(name) !== "");
}

function namesBetweenCommas(text: string): Name[] {
  const isBraced = /^\{[^{}]*\}$/.test(text);
  if (isBraced || isOrganisation(text)) return [{ organisation: unbraced(text) }];
  const parts = splitOutsideBraces(text, /,/);
  const suffix = parts.slice(1).find((part) => SUFFIX.test(part));
  const names = parts.filter((part, at) => at === 0 || part !== suffix);
  if (names.length <= 1) return names.map((name) => givenFirst(name, suffix));
  const isFull = (part: string): boolean => wordsOf(part).length > 1 && !/^\p{Ll}|(?<!\p{L})\p{Lu}\.?$/u.test(part);
  if (names.every(isFull)) return parts.filter((part) => !SUFFIX.test(part)).map((part) => givenFirst(part));
  if (names.length % 2 === 1) return names.map((part) => givenFirst(part));
  return names.flatMap((part, at) => at % 2 ? [] : [familyFirst(part, names[at + 1], at === 0 ? suffix : "")]);
}

function givenFirst(text: string, knownSuffix?: string): Person {
  const words = wordsOf(text);
  const suffix = knownSuffix ?? (words.length > 2 && SUFFIX.test(words.at(-1)!) ? words.pop() : "");
  const particle = words.findIndex((word) => /^\p{Ll}/u.test(word));
  const isAllSmall = words.every((word) => /^\p{Ll}/u.test(word));
  const start = particle < 0 || isAllSmall ? words.length - 1 : particle;
  return familyFirst(words.slice(start).join(" "), words.slice(0, start).join(" "), suffix);
}

function familyFirst(text: string, given: string, suffix = ""): Person {
  const words = wordsOf(text);
  const start = words.slice(0, -1).findLastIndex((word) => /^\p{Ll}/u.test(word)) + 1;
  const joined = (part: string[]): string => unbraced(part.join(" "));
  return {
    given: unbraced(given),
    particle: joined(words.slice(0, start)),
    family: joined(words.slice(start)),
    suffix,
  };
}

function isOrganisation(text: string): boolean {
  const bare = text.replace(/\{[^{}]*\}/g, "x");
  return ORGANISATION.test(bare) || /^[A-Z][A-Z\d&/-]+$|\s(AG|SA|SE|e\.V\.)$/.test(bare);
}

function wordsOf(text: string): string[] {
  return splitOutsideBraces(text, /\s/);
}

function unbraced(text: string): string {
  return text.replace(/[{}]/g, "").replace(/\s+/g, " ").trim();
}

/** Splits text where `separator` matches outside braces. The parts are trimmed, and none is empty. */
export function splitOutsideBraces(text: string, separator: RegExp): string[] {
  const parts: string[] = [];
  let depth = 0;
  let start = 0;
  for (const { 0: found, index } of text.matchAll(new RegExp(`[{}]|${separator.source}`, `g${separator.flags}`))) {
    if (found === "{") depth++;
    else if (found === "}") depth = Math.max(0, depth - 1);
    else if (depth === 0) {
      parts.push(text.slice(start, index));
      start = index + found.length;
    }
  }
  return [...parts, text.slice(start)].map((part) => part.trim()).filter(Boolean);
}

/** The family name, or the organisation. */
export function shortName(name: Name): string {
  return "organisation" in name ? name.organisation : name.family;
}

/** `van Beethoven, Ludwig` or `Smith, John, III`. */
export function sortName(name: Name): string {
  if ("organisation" in name) return name.organisation;
  return [`${name.particle} ${name.family}`.trim(), name.given, name.suffix].filter(Boolean).join(", ");
}

/** `Ludwig van Beethoven`. */
export function fullName(name: Name): string {
  if ("organisation" in name) return name.organisation;
  return [name.given, name.particle, name.family, name.suffix].filter(Boolean).join(" ");
}
