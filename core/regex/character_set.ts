import { SET_WORDS } from "./layout.ts";

const SPACE = "\\t-\\r \\u1680\\u2000-\\u2006\\u2008-\\u200a\\u2028\\u2029\\u205f\\u3000";
const ALPHANUMERIC = "\\p{Alphabetic}\\p{Nd}";
const UNPRINTABLE = "\\p{Cc}\\p{Cn}\\u2028\\u2029";

/** Each POSIX class as ranges of ASCII characters, and beyond ASCII as glibc has it in UTF-8 locales. */
const CLASSES: Readonly<Record<string, { ascii: string; wide?: string }>> = {
  alnum: { ascii: "09AZaz", wide: `[${ALPHANUMERIC}]` },
  alpha: { ascii: "AZaz", wide: `[${ALPHANUMERIC}]` },
  blank: { ascii: "\t\t  ", wide: `(?![\\u2028\\u2029])[${SPACE}]` },
  cntrl: { ascii: "\0\x1f\x7f\x7f", wide: "[\\p{Cc}\\u2028\\u2029]" },
  digit: { ascii: "09" },
  graph: { ascii: "!~", wide: `[^${UNPRINTABLE}${SPACE}]` },
  lower: { ascii: "az", wide: "\\p{Lowercase}" },
  print: { ascii: " ~", wide: `[^${UNPRINTABLE}]` },
  punct: { ascii: "!/:@[`{~", wide: `[^${UNPRINTABLE}${SPACE}${ALPHANUMERIC}]` },
  space: { ascii: "\t\r  ", wide: `[${SPACE}]` },
  upper: { ascii: "AZ", wide: "\\p{Uppercase}" },
  xdigit: { ascii: "09AFaf" },
};

/** The names that may stand in `[:NAME:]`. */
export const CLASS_NAMES: readonly string[] = Object.keys(CLASSES);

/** What a set is made of. `ranges` holds pairs of first and last code point. */
export interface SetParts {
  ranges?: readonly number[];
  classes?: readonly string[];
  isNegated?: boolean;
  ignoreCase?: boolean;
}

/** A set of characters. */
export class CharacterSet {
  /** The ASCII members, as the kernel reads them. */
  readonly bitmap: Int32Array = new Int32Array(SET_WORDS);
  private wideClasses?: RegExp;

  constructor(private readonly parts: SetParts) {
    const { ranges = [], classes = [], isNegated, ignoreCase } = parts;
    const all = [...ranges, ...classes.flatMap((name) => [...CLASSES[name].ascii].map((end) => end.charCodeAt(0)))];
    for (let at = 0; at < all.length; at += 2) {
      for (let code = all[at]; code <= all[at + 1] && code < 0x80; code++) this.bitmap[code >> 5] |= 1 << code;
    }
    if (ignoreCase) {
      // The third and fourth word hold A to Z and a to z in the same bits.
      const letters = (this.bitmap[2] | this.bitmap[3]) & 0x07fffffe;
      this.bitmap[2] |= letters;
      this.bitmap[3] |= letters;
    }
    if (isNegated) this.bitmap.forEach((word, at) => this.bitmap[at] = ~word);
  }

  has(codePoint: number): boolean {
    if (codePoint < 0x80) return (this.bitmap[codePoint >> 5] >>> codePoint & 1) === 1;
    const character = String.fromCodePoint(codePoint);
    const forms = this.parts.ignoreCase ? [character, character.toLowerCase(), character.toUpperCase()] : [character];
    return forms.some((form) => [...form].length === 1 && this.lists(form)) !== Boolean(this.parts.isNegated);
  }

  private lists(character: string): boolean {
    const { ranges = [], classes = [] } = this.parts;
    const code = character.codePointAt(0)!;
    if (ranges.some((first, at) => at % 2 === 0 && first <= code && code <= ranges[at + 1])) return true;
    this.wideClasses ??= new RegExp(classes.flatMap((name) => CLASSES[name].wide ?? []).join("|") || "[]", "u");
    return this.wideClasses.test(character);
  }
}

export const ANY_CHARACTER: CharacterSet = new CharacterSet({ isNegated: true });
export const WORD_CHARACTER: CharacterSet = new CharacterSet({ classes: ["alnum"], ranges: [0x5f, 0x5f] });
