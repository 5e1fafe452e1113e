// The templates of `--format`.
import { Buffer } from "node:buffer";
import { describeSize } from "../../match/size.ts";
import { decodeBytes, encodeBytes } from "../git/bytes.ts";
import { hashDirLower, hashDirMixed } from "../keys/hash_dirs.ts";
import { parseKey } from "../keys/key.ts";

/** The values of a template's variables. */
export type Variables = Readonly<Record<string, string>>;

const VARIABLE = /\$\{(escaped_)?(\w+)(?:;(-?\d{0,4}))?\}/;
const LETTERS = "abtnvfr";
const FIRST_LETTERED = 7;

/** Compiles text with `${NAME}`, `${NAME;WIDTH}`, `${escaped_NAME}` and C's escapes. An unknown name gives nothing. */
export function compileFormat(template: string): (variables: Variables) => string {
  const pieces = template.split(VARIABLE);
  const texts = pieces.filter((_, at) => at % 4 === 0).map(unescape);
  return (variables) =>
    texts.reduce((output, text, at) => {
      const [isEscaped, name, width] = pieces.slice(at * 4 - 3, at * 4);
      const value = Object.hasOwn(variables, name) ? variables[name] : "";
      return output + justify(isEscaped ? escape(value) : value, Number(width) || 0) + text;
    });
}

/** What `find --json` and templates tell about a key. */
export function keyVariables(key: string): Variables {
  const { backend, size, mtime, name } = parseKey(key)!;
  return {
    backend,
    bytesize: String(size ?? "unknown"),
    hashdirlower: hashDirLower(key),
    hashdirmixed: hashDirMixed(key),
    humansize: size === undefined ? "unknown" : describeSize(size, "short"),
    key,
    keyname: name,
    mtime: String(mtime ?? "unknown"),
  };
}

function justify(value: string, width: number): string {
  if (width === 0) return value;
  const padding = " ".repeat(Math.max(0, Math.abs(width) - [...value].length));
  return width < 0 ? value + padding : padding + value;
}

function unescape(text: string): string {
  const bytes = encodeBytes(text).toString("latin1").replace(
    /\\(?:([0-7]{3})|x([\da-fA-F]{2})|(.))/gs,
    (_, octal, hex, c) => {
      if (c === undefined) return String.fromCharCode(octal ? parseInt(octal, 8) : parseInt(hex, 16));
      return LETTERS.includes(c) ? String.fromCharCode(FIRST_LETTERED + LETTERS.indexOf(c)) : c;
    },
  );
  return decodeBytes(Buffer.from(bytes, "latin1"));
}

function escape(text: string): string {
  return encodeBytes(text).toString("latin1").replace(/[^!-~]|["\\]/g, (byte) => {
    const code = byte.charCodeAt(0);
    return `\\${/["\\]/.test(byte) ? byte : LETTERS[code - FIRST_LETTERED] ?? code.toString(8).padStart(3, "0")}`;
  });
}
