import { COMPARED_CHARACTERS } from "./template.ts";

const SEPARATOR = 0;
const LETTER = 1;
const DIGIT = 3;
const KINDS = Uint8Array.from({ length: 0x80 }, (_, code) => {
  const character = String.fromCharCode(code);
  return /\d/.test(character) ? DIGIT : /[\w.-]/.test(character) ? LETTER : SEPARATOR;
});

/** How many of a message's values are told apart. Any further ones share these slots. */
export const VALUE_SLOTS = 32;

/** Hashes of one message, taken in a single pass that allocates nothing. */
export class Fingerprint {
  /** Two hashes of the message without its values. `shape` is small enough to be a quick key. */
  shape = 0;
  check = 0;
  valueCount = 0;
  /** A hash of each value. */
  readonly values: Int32Array = new Int32Array(VALUE_SLOTS);

  take(line: string, start: number): void {
    const { values } = this;
    const end = Math.min(line.length, start + COMPARED_CHARACTERS);
    let shape = 0;
    let check = 0;
    let count = 0;
    for (let at = start; at < end; at++) {
      let run = 0;
      let kinds = 0;
      let code = 0;
      for (; at < end; at++) {
        code = line.charCodeAt(at);
        const kind = code < 0x80 ? KINDS[code] : LETTER;
        if (kind === SEPARATOR) break;
        kinds |= kind;
        run = Math.imul(run ^ code, 0x01000193);
      }
      if (kinds === DIGIT) {
        const slot = count % VALUE_SLOTS;
        values[slot] = count++ < VALUE_SLOTS ? run : Math.imul(values[slot], 31) + run;
        run = 1;
      }
      if (at === end) code = 0;
      shape = Math.imul((shape << 5 | shape >>> 27) ^ run, 0x2c1b3c6d) + code | 0;
      check = Math.imul((check << 13 | check >>> 19) ^ code, 0x297a2d39) + run | 0;
    }
    this.shape = shape >> 2;
    this.check = check;
    this.valueCount = Math.min(count, VALUE_SLOTS);
  }
}
