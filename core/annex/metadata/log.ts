// A line of a metadata log is `CLOCK FIELD +SET -UNSET FIELD ...`. A value with blanks is `!` and its base64.
import { Buffer } from "node:buffer";
import { compareBytes, decodeBytes, encodeBytes } from "../git/bytes.ts";
import { CLOCK, compareClocks, nextClock } from "../logs/clock.ts";

/** A field that has values. */
export interface Field {
  /** As it was last spelled. */
  name: string;
  values: string[];
  /** When it last changed. */
  clock: string;
}

/** What a log says now. */
export interface Metadata {
  /** By name in lower case. */
  fields: Map<string, Field>;
  /** Of the newest line; empty when there is none. */
  clock: string;
}

/** The values that one line gives a field and takes from it. */
export interface FieldDelta {
  name: string;
  set: readonly string[];
  unset: readonly string[];
}

const IS_CLOCK = new RegExp(`^${CLOCK}$`);

/** Plays the lines of a log in the order of their clocks. */
export function parseMetadata(text: string): Metadata {
  const lines = text.split("\n").map((line) => line.split(/[ \t\r]+/)).filter(([clock]) => IS_CLOCK.test(clock));
  lines.sort((a, b) => compareClocks(a[0], b[0]) || compareBytes(a.join(), b.join()));
  const fields = new Map<string, Field>();
  for (const words of lines) {
    let name = "";
    for (let at = 1; at < words.length; at++) {
      const word = words[at];
      if (word[0] !== "+" && word[0] !== "-") name = word;
      else if (name) record(fields, name, words[0], word);
    }
  }
  return { fields, clock: lines.at(-1)?.[0] ?? "" };
}

/** Reads one field, whose name is a plain word, from many logs. One that just gives it a single value is not played. */
export function valueReader(id: string): (text: string) => readonly string[] {
  const mention = new RegExp(`[ \\t\\r]${id}[ \\t\\r]`, "i");
  const single = new RegExp(`^${CLOCK}(?: (?!${id} )\\S+)* ${id} \\+(?!!)(\\S*)(?: (?![-+\\s])|\\n$)`, "i");
  return (text) => {
    const match = single.exec(text);
    if (match && !mention.test(text.slice(match[0].length - 1))) return [match[1]];
    return mention.test(text) ? parseMetadata(text).fields.get(id)?.values ?? [] : [];
  };
}

/** A log with one more line, which is newer than all others. */
export function withDeltas(text: string, newest: string, deltas: readonly FieldDelta[]): string {
  const words = deltas.flatMap(({ name, set, unset }) => {
    const values = [...unset.map((value) => `-${encoded(value)}`), ...set.map((value) => `+${encoded(value)}`)];
    return values.length > 0 ? [name, ...values] : [];
  });
  if (words.length === 0) return text;
  return `${text}${text === "" || text.endsWith("\n") ? "" : "\n"}${nextClock([newest])} ${words.join(" ")}\n`;
}

function record(fields: Map<string, Field>, name: string, clock: string, word: string): void {
  const value = word[1] === "!" ? decodeBytes(Buffer.from(word.slice(2), "base64")) : word.slice(1);
  const id = name.toLowerCase();
  const values = fields.get(id)?.values ?? [];
  const at = values.indexOf(value);
  if (word[0] === "+" && at < 0) values.push(value);
  if (word[0] === "-" && at >= 0) values.splice(at, 1);
  if (values.length > 0) fields.set(id, { name, values, clock });
  else fields.delete(id);
}

function encoded(value: string): string {
  // git-annex splits bytes, and takes 0xa0 for a blank even inside a character.
  const isPlain = !/^!|[\s\0]/.test(value) && (/^[!-~]*$/.test(value) || !encodeBytes(value).includes(0xa0));
  return isPlain ? value : `!${encodeBytes(value).toString("base64")}`;
}
